package bench

import (
	"cmp"
	"context"
	"math"
	"regexp"
	"slices"

	"github.com/hdcd-go/hdcd/bench/internal/timing"
	"github.com/hdcd-go/hdcd/bench/internal/workload"
	"github.com/hdcd-go/hdcd/kernels"
)

// PeersOptions configure [Peers].
type PeersOptions struct {
	// Case picks workloads by name, such as esac/500x1000/5-changes. Nil means all that have a peer.
	Case *regexp.Regexp
	// Kernels are the sets to time. Empty means all that the CPU has.
	Kernels []kernels.Set
	// Scalar compares with the scalar transcription even where R is installed.
	Scalar bool
	// Against, if not empty, makes another build of hdcd the peer of every workload, and
	// adds workloads that time the whole command. It is a folder that holds that build's
	// hdcd and hdcd-bench.
	Against string
	// Build is the same for the build that is timed against it. Empty means the folder of
	// the running program.
	Build  string
	Timing Timing
	// Report, if set, is handed each result as soon as it is known.
	Report func(Comparison)
	// Skipped, if set, is told of each workload that cannot run here, such as one whose
	// file is not in the folder that HDCD_DATA names.
	Skipped func(workload string, reason error)
}

// Cases returns the names of the workloads that the options pick.
func (o PeersOptions) Cases() []string { return o.selection().names() }

func (o PeersOptions) selection() selection {
	if o.Against != "" {
		return choose(append(workload.All(), workload.Commands()...), o.Case)
	}
	return choose(slices.DeleteFunc(workload.All(), func(w workload.Workload) bool { return !w.HasPeer() }), o.Case)
}

// A Comparison is one workload on one kernel set against a peer.
type Comparison struct {
	Workload string `json:"workload"`
	Group    string `json:"group"`
	Kernels  string `json:"kernels"`
	Threads  int    `json:"threads"`
	// Peer names an R package or another build, or says that a scalar transcription stood in.
	Peer string `json:"peer"`
	// Seconds and PeerSeconds are medians. Speedup is the second over the first.
	Seconds     float64 `json:"seconds"`
	PeerSeconds float64 `json:"peer_seconds"`
	Speedup     float64 `json:"speedup"`
	// Same says whether both found the same indices. It is nil if the workload
	// has none to compare.
	Same *bool `json:"same_changes,omitempty"`
}

// A Summary is the speed-ups of one group of workloads on one kernel set.
type Summary struct {
	Group         string  `json:"group"`
	Kernels       string  `json:"kernels"`
	Peer          string  `json:"peer"`
	Cases         int     `json:"cases"`
	GeometricMean float64 `json:"geometric_mean"`
	Worst         float64 `json:"worst"`
}

// Peers times each workload in turns with its authors' R package, on the same data,
// and sums up each group of workloads. Where Rscript or the package is not installed,
// or the package cannot take the data, the peer is a scalar Go transcription of the method.
// With [PeersOptions.Against] it is another build of hdcd.
func Peers(ctx context.Context, opts PeersOptions) ([]Comparison, []Summary, error) {
	results := []Comparison{}
	compare := opts.compare
	if opts.Against != "" {
		race, err := opts.newBuildRace(ctx)
		if err != nil {
			return results, summarise(results), err
		}
		compare = race.compare
	}
	err := opts.selection().each(opts.Skipped, func(w workload.Workload) error {
		rows, err := compare(ctx, w)
		for _, row := range rows {
			results = keep(results, opts.Report, row)
		}
		return err
	})
	return results, summarise(results), err
}

func (o PeersOptions) compare(ctx context.Context, w workload.Workload) ([]Comparison, error) {
	data, err := w.Input(ctx)
	if err != nil {
		return nil, err
	}
	peer, err := w.StartPeer(ctx, data, !o.Scalar)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	defer peer.Close()

	sets, threads := orElse(o.Kernels, kernels.Available()...), o.Timing.threads()
	contestants := []timing.Contestant{peer.Run}
	answers := make([][]int, len(sets))
	for i, set := range sets {
		contestants = append(contestants, timing.Timed(set, func(ctx context.Context) (err error) {
			answers[i], err = w.Call(ctx, data, threads)
			return err
		}))
	}
	times, err := o.Timing.plan().Race(ctx, contestants...)
	if err != nil {
		return nil, err
	}
	rows := make([]Comparison, len(sets))
	for i, set := range sets {
		rows[i] = o.comparison(w, set, peer.Label, times[1+i], times[0])
		if peer.Answer != nil {
			want, err := peer.Answer()
			if err != nil {
				return nil, err
			}
			rows[i].Same = new(slices.Equal(answers[i], want))
		}
	}
	return rows, nil
}

func (o PeersOptions) comparison(w workload.Workload, set kernels.Set, peer string, ours, theirs timing.Times) Comparison {
	return Comparison{
		Workload: w.Name(), Group: w.Group, Kernels: set.String(), Threads: o.Timing.threads(), Peer: peer,
		Seconds: ours.Median(), PeerSeconds: theirs.Median(), Speedup: theirs.Median() / ours.Median(),
	}
}

// summarise groups comparisons, in the order of their first appearance.
func summarise(rows []Comparison) []Summary {
	summaries := []Summary{}
	for _, row := range rows {
		i := slices.IndexFunc(summaries, func(s Summary) bool {
			return s.Group == row.Group && s.Kernels == row.Kernels && s.Peer == row.Peer
		})
		if i < 0 {
			i = len(summaries)
			summaries = append(summaries, Summary{Group: row.Group, Kernels: row.Kernels, Peer: row.Peer, GeometricMean: 1, Worst: row.Speedup})
		}
		s := &summaries[i]
		s.Cases++
		s.GeometricMean *= math.Pow(row.Speedup/s.GeometricMean, 1/float64(s.Cases))
		s.Worst = min(s.Worst, row.Speedup)
	}
	return summaries
}
