package ocd_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/ocd"
)

func Example() {
	const p = 8
	detector, err := ocd.NewDetector(context.Background(), p, ocd.Options{Beta: 2, Theory: true})
	if err != nil {
		log.Fatal(err)
	}

	rng := rand.New(rand.NewPCG(1, 2))
	row := make([]float64, p)
	for i := range 400 {
		for j := range row {
			row[j] = 20 + rng.NormFloat64()
		}
		if i >= 300 {
			row[2] += 2
			row[5] -= 2
		}
		alarm, err := detector.Update(row)
		if err != nil {
			log.Fatal(err)
		}
		if alarm != nil {
			fmt.Println("declared after", alarm.DeclaredAfter, "rows")
			fmt.Println("changed within", alarm.Location.Confidence, "in series", alarm.Location.Strong)
		}
	}
	// Output:
	// declared after 309 rows
	// changed within [295 309] in series [2 5]
}

func ExampleResume() {
	const p = 2
	opts := ocd.Options{Theory: true}
	detector, err := ocd.NewDetector(context.Background(), p, opts)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := detector.Update([]float64{0.3, 21.5}); err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := detector.Save(&file, []byte("offset 17")); err != nil {
		log.Fatal(err)
	}

	// After a restart:
	detector, note, err := ocd.Resume(&file, p, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s; %d rows of training to go\n", note, detector.TrainingLeft())
	// Output:
	// offset 17; 99 rows of training to go
}
