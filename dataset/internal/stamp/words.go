package stamp

// monthOf knows the English, German, French and Spanish names, in lower case.
func monthOf(word []byte) int {
	switch string(word) {
	case "jan", "january", "januar", "janv", "janvier", "ene", "enero":
		return 1
	case "feb", "february", "februar", "févr", "février", "febrero":
		return 2
	case "mar", "march", "mär", "mrz", "märz", "m\xe4r", "m\xe4rz", "mars", "marzo":
		return 3
	case "apr", "april", "avr", "avril", "abr", "abril":
		return 4
	case "may", "mai", "mayo":
		return 5
	case "jun", "june", "juni", "juin", "junio":
		return 6
	case "jul", "july", "juli", "juil", "juillet", "julio":
		return 7
	case "aug", "august", "août", "ago", "agosto":
		return 8
	case "sep", "sept", "september", "septembre", "septiembre":
		return 9
	case "oct", "october", "okt", "oktober", "octobre", "octubre":
		return 10
	case "nov", "november", "novembre", "noviembre":
		return 11
	case "dec", "december", "dez", "dezember", "déc", "décembre", "dic", "diciembre":
		return 12
	}
	return 0
}

func isWeekday(word []byte) bool {
	switch string(word) {
	case "mon", "tue", "tues", "wed", "thu", "thur", "thurs", "fri", "sat", "sun",
		"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday":
		return true
	}
	return false
}

// zoneHours knows the zones whose names change with the season, and a few more.
// A name that several use has the meaning that it has beside its summer time.
func zoneHours(word []byte) (hours float64, known bool) {
	switch string(word) {
	case "hst":
		return -10, true
	case "akst", "hdt":
		return -9, true
	case "pst", "akdt":
		return -8, true
	case "mst", "pdt":
		return -7, true
	case "cst", "mdt":
		return -6, true
	case "est", "cdt":
		return -5, true
	case "ast", "edt":
		return -4, true
	case "nst":
		return -3.5, true
	case "adt":
		return -3, true
	case "ndt":
		return -2.5, true
	case "z", "ut", "utc", "gmt", "wet":
		return 0, true
	case "cet", "met", "mez", "bst", "west":
		return 1, true
	case "eet", "cest", "mest", "mesz":
		return 2, true
	case "msk", "eest":
		return 3, true
	case "msd":
		return 4, true
	case "awst":
		return 8, true
	case "jst", "kst":
		return 9, true
	case "acst":
		return 9.5, true
	case "aest":
		return 10, true
	case "acdt":
		return 10.5, true
	case "aedt":
		return 11, true
	case "nzst":
		return 12, true
	case "nzdt":
		return 13, true
	}
	return 0, false
}
