package dataset_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/dataset"
)

// This is what hdcd detect does.
func ExampleReadFile() {
	ctx := context.Background()
	table, err := dataset.ReadFile(ctx, "../examples/pumps.csv", dataset.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer table.Close()
	result, err := hdcd.Detect(ctx, table.Matrix, hdcd.Options{Names: table.Names, Times: table.Time})
	if err != nil {
		log.Fatal(err)
	}
	for _, change := range result.Changes {
		fmt.Println(change.Time, change.Series[0].Name)
	}
	// Output:
	// 2024-03-31 pump_11
	// 2024-06-19 pump_13
	// 2024-10-07 pump_14
}

func ExampleRead() {
	file := "Pump room\nDatum;Druck;Fluss\n31.01.2024;1,5;20\n30.01.2024;1,25;\n"
	table, err := dataset.Read(context.Background(), strings.NewReader(file), "pumps.csv", dataset.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Names, table.Time(0), table.Matrix.At(0, 0), table.Matrix.At(0, 1))
	for _, note := range table.Notes {
		fmt.Println(note)
	}
	// Output:
	// [Druck Fluss] 30.01.2024 1.25 NaN
	// skipped 1 line above the data (line 1)
	// read commas in numbers as decimal marks; --decimal point overrules that
	// the file is newest first, so it was put in time order; indices count from its oldest row
}

func ExampleStream() {
	lines := "[0.5, 1.5]\n[0.7]\n[0.2, null]\n"
	stream, err := dataset.NewStream(context.Background(), strings.NewReader(lines), "stdin", dataset.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for {
		row, err := stream.Next()
		var bad *dataset.RowError
		switch {
		case err == io.EOF:
			return
		case errors.As(err, &bad):
			fmt.Println("skipped:", bad)
		case err != nil:
			log.Fatal(err)
		default:
			fmt.Println(row)
		}
	}
	// Output:
	// [0.5 1.5]
	// skipped: stdin: line 2: it has 1 field, but the table has 2 columns
	// [0.2 NaN]
}
