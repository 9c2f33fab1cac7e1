package dataset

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

	// Delimiter separates the fields of a text file. A space stands for any run
	// of spaces and tabs.
	Delimiter byte
	// Decimal is the decimal mark of a text file: '.' or ','.
	Decimal byte
	// Header says whether the first row of the table names the columns.
	Header Header
	// Dates settles dates such as 01/02/2024.
	Dates DateOrder
	// Missing are further spellings of a missing value, such as "-999".
	Missing []string
	// Sheet names the sheet of a workbook.
	Sheet string
}

// NoTime, as Options.Time, says that no column of numbers labels the rows.
const NoTime = "none"

// Long names the three columns of a file in long format.
type Long struct{ Time, Series, Value string }

// Header says whether a table starts with the names of its columns.
type Header int

// The values of Options.Header.
const (
	GuessHeader Header = iota
	WithHeader
	NoHeader
)

// A DateOrder says which of the day and the month comes first.
type DateOrder int

// The values of Options.Dates.
const (
	GuessDates DateOrder = iota
	DayFirst
	MonthFirst
)
