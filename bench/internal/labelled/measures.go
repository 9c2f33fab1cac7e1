package labelled

import "slices"

// The rows by which a report may miss a labelled change.
const annotatorMargin, rampMargin = 5, 30

// annotated is the F1 and the covering of van den Burg and Williams (2020), in which row
// 0 counts as a change for everyone.
func annotated(outcomes []outcome) []Measure {
	var f1, cover float64
	for _, o := range outcomes {
		found, share := distinct(o.rows(), []int{0}), 1/float64(max(len(o.Changes), 1))
		precision := float64(matches(distinct(slices.Concat(o.Changes...), []int{0}), found, annotatorMargin)) / float64(len(found))
		recall := 0.0
		for _, changes := range o.Changes {
			truth := distinct(changes, []int{0})
			recall += share * float64(matches(truth, found, annotatorMargin)) / float64(len(truth))
			cover += share * covering(truth, found, o.N)
		}
		f1 += 2 * precision * recall / (precision + recall)
	}
	return []Measure{{"f1", f1 / float64(len(outcomes))}, {"cover", cover / float64(len(outcomes))}}
}

// meanF1 is for files with one list of changes each.
func meanF1(outcomes []outcome) []Measure {
	f1 := 0.0
	for _, o := range outcomes {
		truth, found := distinct(o.Changes...), distinct(o.rows())
		f1 += 2 * float64(matches(truth, found, rampMargin)) / float64(max(len(truth)+len(found), 1))
	}
	return []Measure{{"f1", f1 / float64(len(outcomes))}}
}

// incidents counts the events whose onset has a report within the margin, or up to late
// rows after it. A report outside every event is false.
type incidents struct {
	margin, late int
	blames       bool // the labels say which series are to blame
}

func (m incidents) measure(outcomes []outcome) []Measure {
	var events, found, named, outside, reports float64
	for _, o := range outcomes {
		reports += float64(len(o.reports))
		for _, r := range o.reports {
			if !slices.ContainsFunc(o.Events, func(e event) bool { return e.start-m.margin <= r.Index && r.Index <= e.end+m.margin }) {
				outside++
			}
		}
		for _, e := range o.Events {
			if len(e.causes) == 0 {
				continue
			}
			events++
			i := nearest(o.rows(), e.start, m.margin, max(m.margin, m.late))
			if i < 0 {
				continue
			}
			found++
			if j := o.reports[i].Blamed; j >= 0 && j < len(o.Owners) && slices.Contains(e.causes, o.Owners[j]) {
				named++
			}
		}
	}
	measures := []Measure{{"events", events}, {"found", found}}
	if m.blames {
		measures = append(measures, Measure{"named", named})
	}
	return append(measures, Measure{"false", outside}, Measure{"reports", reports})
}

func (o outcome) rows() []int {
	rows := make([]int, len(o.reports))
	for i, r := range o.reports {
		rows[i] = r.Index
	}
	return rows
}

// distinct returns the rows of all the lists, sorted and without repeats.
func distinct(lists ...[]int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}

// nearest returns the position of the first of the rows that is nearest to the target,
// and at most so far before or after it; or else −1.
func nearest(rows []int, target, before, after int) int {
	best, least := -1, 0
	for i, row := range rows {
		distance := max(row-target, target-row)
		if target-before <= row && row <= target+after && (best < 0 || distance < least) {
			best, least = i, distance
		}
	}
	return best
}

// matches counts the true changes that have a found one within the margin, using each
// found one once.
func matches(truth, found []int, margin int) int {
	left := slices.Clone(found)
	for _, row := range truth {
		if i := nearest(left, row, margin, margin); i >= 0 {
			left = slices.Delete(left, i, i+1)
		}
	}
	return len(found) - len(left)
}

// covering is the mean over n rows of the best Jaccard index between a row's true
// segment and a found one.
func covering(truth, found []int, n int) (cover float64) {
	truth, found = distinct(truth, []int{0, n}), distinct(found, []int{0, n})
	for i, end := range truth[1:] {
		start, best := truth[i], 0.0
		for k, foundEnd := range found[1:] {
			best = max(best, float64(min(end, foundEnd)-max(start, found[k]))/float64(max(end, foundEnd)-min(start, found[k])))
		}
		cover += best * float64(end-start) / float64(n)
	}
	return cover
}
