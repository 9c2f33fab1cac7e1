package dataset_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/hdcd-go/hdcd/dataset"
)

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
