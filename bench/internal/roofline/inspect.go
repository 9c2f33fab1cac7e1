package roofline

import "github.com/hdcd-go/hdcd/kernels"

var columnsAboveCase = kernelCase{"ColumnsAbove", 64, 2, 8, func(data []float64) (func(), int) {
	places := make([]int32, len(data)/kernels.BandRows&^7)
	// The cut keeps about a tenth of the columns, as λ does on noise.
	return func() { kernels.ColumnsAbove(places, new([kernels.BandRows]float64), data, 2.5) }, len(places) * kernels.BandRows
}}

// bandProductsCase is one step of the iteration for a singular vector.
var bandProductsCase = kernelCase{"Band.Times+TransposeTimes", 64, 4, 17, func(data []float64) (func(), int) {
	const width = 256
	count := len(data) / kernels.BandRows
	band := kernels.Band{Columns: make([][kernels.BandRows]float64, count), Places: make([]int32, count)}
	for k := range count {
		band.Columns[k], band.Places[k] = [kernels.BandRows]float64(data[k*kernels.BandRows:]), int32(k*7%width)
	}
	x, y := data[:width], make([]float64, width)
	return func() {
		var u [kernels.BandRows]float64
		band.Times(&u, x)
		band.TransposeTimes(y, &u)
	}, count * kernels.BandRows
}}
