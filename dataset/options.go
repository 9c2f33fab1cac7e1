package dataset

import (
	"cmp"
	"math"
	"runtime"
	"strings"
	"unicode"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/engine"
)

// Options say how to read a file. The zero value works everything out from the
// file itself.
//
// A column is given by its name or, where no column has that name, by its
// position in the file, counted from 0.
type Options struct {
	// SeriesInRows says that each row is a series and each column a time point.
	// Columns and Exclude then choose rows.
	SeriesInRows bool
	// Time is the column that labels the rows, or NoTime.
	Time string
	// Columns are the series to keep; all of them if it is empty.
	Columns []string
	// Exclude are the series to leave out.
	Exclude []string
	// Long describes a file with one value in each row. Columns and Exclude
	// then choose among the series that it names.
	Long Long
	// Repeats is for long format and benchmark results.
	Repeats Repeats

	// Delimiter separates the fields of a text file, and must be ASCII. A space
	// stands for any run of spaces and tabs.
	Delimiter rune
	// Decimal is the decimal mark of a text file: '.' or ','.
	Decimal rune
	// Encoding is the code page of a text file that is not Unicode, such as
	// "windows-1251" or "shift_jis".
	Encoding string
	// Header says whether the first row of the table names the columns.
	Header Header
	// Dates settles dates such as 01/02/2024.
	Dates DateOrder
	// Missing are further spellings of a missing value, such as "-999".
	Missing []string
	// Sheet names the sheet of a workbook.
	Sheet string

	// MaxMemory is the most bytes of values to hold. A larger table's Matrix is
	// read in blocks: in place from a .npy file, and otherwise from a scratch copy.
	// Labels may take an eighth as much again, and while it is read, a format up to
	// three times as much. Zero means no limit.
	MaxMemory int64
	// ScratchDir is the folder for that copy, as in [engine.Budget].
	ScratchDir string
	// Threads is the most goroutines that read a large file. Zero means GOMAXPROCS.
	// The table is the same for any number.
	Threads int
}

// NoTime, as Options.Time, says that no column of numbers labels the rows.
const NoTime = "none"

// Long names the columns of a file in long format. Series may be several joined
// by +, as in "host+metric", which gives names such as "web1/cpu".
type Long struct{ Time, Series, Value string }

// Header says whether a table starts with the names of its columns.
type Header int

// The values of Options.Header.
const (
	GuessHeader Header = iota
	WithHeader
	NoHeader
)

// A DateOrder says which part of a date comes first.
type DateOrder int

// The values of Options.Dates.
const (
	GuessDates DateOrder = iota
	DayFirst
	MonthFirst
	YearFirst // as in 24-01-31
)

func (o *Options) isLong() bool { return o.Long != Long{} }

func (o *Options) check() error {
	problem := ""
	switch {
	case o.isLong() && (o.Long.Time == "" || o.Long.Series == "" || o.Long.Value == ""):
		problem = "--long needs three columns: TIME,SERIES,VALUE"
	case o.isLong() && o.SeriesInRows:
		problem = "--long and --series-in rows are different layouts; give one"
	case o.isLong() && o.Time != "" && o.Time != o.Long.Time:
		problem = "--long already names the time column; leave out --time"
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		problem = "the decimal mark must be a point or a comma"
	case o.Delimiter < 0 || o.Delimiter > unicode.MaxASCII || strings.ContainsRune("0123456789+-.eE\"\r\n", o.Delimiter):
		problem = "the delimiter must be an ASCII character that is no part of a number, a quote or a line end"
	case o.Header < GuessHeader || o.Header > NoHeader, o.Dates < GuessDates || o.Dates > YearFirst:
		problem = "Header and Dates must each be one of their constants"
	case o.MaxMemory < 0:
		problem = "the memory limit cannot be negative"
	case !o.Repeats.isValid():
		problem = "--repeats must be median, mean, min, max or sum"
	case o.Threads < 0:
		problem = "the number of threads cannot be negative"
	default:
		return nil
	}
	return record.Errorf(engine.ErrOption, "%s", problem)
}

// budget returns what a format may hold besides the table.
func (o *Options) budget() record.Budget { return record.NewBudget(o.MaxMemory, o.ScratchDir) }

// threads returns how many may read at once. Each has buffers of its own.
func (o *Options) threads() int {
	const bytesPerThread = 32 << 20
	threads := cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	if o.MaxMemory > 0 {
		return int(max(1, min(int64(threads), o.MaxMemory/bytesPerThread)))
	}
	return threads
}

// holds reports whether so many values may be kept in memory.
func (o *Options) holds(values int64) bool {
	return values <= math.MaxInt/8 && (o.MaxMemory <= 0 || values <= o.MaxMemory/8)
}
