package stamp

import "math"

// stamp puts the fields together.
func (f *fields) stamp() (Stamp, bool) {
	if !f.hasOffset {
		f.clock.seconds -= f.zoneOffset
	}
	s, ok := f.clock.alone(), f.hasClock
	if f.elapsed {
		s, ok = elapsed(Day*float64(f.numbers[0])+f.clock.seconds, f.clock.rest), f.count == 1 && f.month == 0
	} else if f.count > 0 || f.month > 0 {
		s.HasDate, s.HasClock, s.Cycle, ok = true, f.hasClock, 0, false
		for reading, day := range f.days(&s.Cycle) {
			s.Seconds[reading], ok = Day*day+f.clock.seconds, ok || !math.IsNaN(day)
		}
	}
	s.Zone, s.Vague = f.zone, f.vague && !f.hasOffset
	return s, ok
}

// days arranges the numbers of a date under each reading.
func (f *fields) days(cycle *float64) [Readings]float64 {
	n, long, none := f.numbers, func(i int) bool { return f.lengths[i] == 4 }, math.NaN()
	all := func(day float64) [Readings]float64 { return [Readings]float64{day, day, day} }
	// dated takes number i as the year, placing two digits in 1969 to 2068 as POSIX does.
	dated := func(i, month, day int) float64 {
		switch {
		case long(i):
			return civil(n[i], month, day)
		case f.lengths[i] != 2:
			return none
		}
		*cycle = Century
		return civil(1969+(n[i]+31)%100, month, day)
	}
	const leapYear = 2000 // stands in where there is no year
	switch {
	case f.period != 0 && f.count == 1 && long(0):
		return all(civil(n[0], 1, 1) + float64(f.period-1))
	case f.period != 0:
	case f.month > 0 && f.count == 2 && long(0):
		return all(civil(n[0], f.month, n[1]))
	case f.month > 0 && f.count == 2:
		return all(dated(1, f.month, n[0]))
	case f.month > 0 && f.count == 1 && long(0):
		return all(civil(n[0], f.month, 1))
	case f.month > 0 && f.count == 1: // Jan-24 is a day or a year
		days := [Readings]float64{civil(leapYear, f.month, n[0]), dated(0, f.month, 1), none}
		*cycle = Year
		return days
	case f.month > 0:
	case f.count == 3 && long(0):
		return all(civil(n[0], n[1], n[2]))
	case f.count == 3 && long(2):
		return [Readings]float64{civil(n[2], n[1], n[0]), civil(n[2], n[0], n[1]), none}
	case f.count == 3 && f.lengths == [3]int{2, 2, 2}:
		return [Readings]float64{dated(2, n[1], n[0]), dated(2, n[0], n[1]), dated(0, n[1], n[2])}
	case f.count == 3:
		return [Readings]float64{dated(2, n[1], n[0]), dated(2, n[0], n[1]), none}
	case f.count == 2 && f.joined && long(0):
		return all(civil(n[0], n[1], 1))
	case f.count == 2 && f.joined && long(1):
		return all(civil(n[1], n[0], 1))
	case f.count == 2 && f.hasClock:
		*cycle = Year
		return [Readings]float64{civil(leapYear, n[1], n[0]), civil(leapYear, n[0], n[1]), none}
	case f.count == 1 && f.lengths[0] == 8 && f.hasClock:
		return all(compact(n[0]))
	}
	return all(none)
}
