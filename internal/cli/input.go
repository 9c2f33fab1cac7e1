package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hdcd-go/hdcd/dataset"
)

// InputFlags say how to read a file. Every command that reads one embeds them.
type InputFlags struct {
	SeriesIn  string        `group:"Input" enum:"columns,rows" default:"columns" placeholder:"columns|rows" help:"Whether each series is a column or a row."`
	Time      string        `group:"Input" placeholder:"COL" help:"The column that labels the rows, by name or by position from 0; or none."`
	Columns   []string      `group:"Input" placeholder:"A,B" help:"Analyse only these series."`
	Exclude   []string      `group:"Input" placeholder:"A,B" help:"Leave these series out."`
	Long      longFlag      `group:"Input" placeholder:"TIME,SERIES,VALUE" help:"The columns of a file with one value in each row. SERIES may be several, as in host+metric."`
	Repeats   string        `group:"Input" enum:",median,mean,min,max,sum" default:"" placeholder:"median|mean|min|max|sum" help:"How several values of one series at one time become one. For benchmark results, the median."`
	Delimiter delimiterFlag `group:"Input" placeholder:"CHAR" help:"The field separator: one character, tab or space. Guessed by default."`
	Decimal   string        `group:"Input" enum:"auto,point,comma" default:"auto" placeholder:"point|comma" help:"The decimal mark. Guessed by default."`
	Encoding  string        `group:"Input" placeholder:"NAME" help:"The code page of text that is not Unicode, such as windows-1251. Guessed by default."`
	Header    string        `group:"Input" enum:"auto,yes,no" default:"auto" placeholder:"yes|no" help:"Whether the first row names the columns. Guessed by default."`
	Dates     string        `group:"Input" enum:"auto,day-first,month-first,year-first" default:"auto" placeholder:"day-first|month-first|year-first" help:"How to read 01/02/24. Guessed by default."`
	Missing   []string      `group:"Input" placeholder:"A,B" help:"Further spellings of a missing value, as in --missing=-999."`
	Sheet     string        `group:"Input" placeholder:"NAME" help:"The sheet of a workbook. By default, the first with a table."`
}

// Options returns what the flags ask for.
func (f *InputFlags) Options() dataset.Options {
	return dataset.Options{
		SeriesInRows: f.SeriesIn == "rows",
		Time:         f.Time,
		Columns:      f.Columns,
		Exclude:      f.Exclude,
		Long:         dataset.Long(f.Long),
		Repeats:      dataset.Repeats(f.Repeats),
		Delimiter:    rune(f.Delimiter),
		Decimal:      map[string]rune{"point": '.', "comma": ','}[f.Decimal],
		Encoding:     f.Encoding,
		Header:       map[string]dataset.Header{"yes": dataset.WithHeader, "no": dataset.NoHeader}[f.Header],
		Dates:        map[string]dataset.DateOrder{"day-first": dataset.DayFirst, "month-first": dataset.MonthFirst, "year-first": dataset.YearFirst}[f.Dates],
		Missing:      f.Missing,
		Sheet:        f.Sheet,
	}
}

type longFlag dataset.Long

func (l *longFlag) UnmarshalText(text []byte) error {
	names := strings.Split(string(text), ",")
	if len(names) != 3 || names[0] == "" || names[1] == "" || names[2] == "" {
		return errors.New("give three columns, as in date,region,deaths")
	}
	*l = longFlag{Time: names[0], Series: names[1], Value: names[2]}
	return nil
}

type delimiterFlag byte

func (d *delimiterFlag) UnmarshalText(text []byte) error {
	switch name := string(text); {
	case name == "tab" || name == `\t`:
		*d = '\t'
	case name == "space":
		*d = ' '
	case len(name) == 1:
		*d = delimiterFlag(name[0])
	default:
		return fmt.Errorf("%q is not one ASCII character, tab or space", name)
	}
	return nil
}
