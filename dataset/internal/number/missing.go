package number

import "bytes"

// Missing reports whether text is a usual spelling of a missing value, in any
// letter case, or a spreadsheet's error.
func Missing(text []byte) bool {
	var lower [16]byte
	text = bytes.TrimSpace(text)
	if len(text) > len(lower) {
		return false
	}
	for i, c := range text {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		lower[i] = c
	}
	switch string(lower[:len(text)]) {
	case "", "na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan", "+nan", "nan(ind)", "-nan(ind)", "nat",
		"null", "(null)", "<null>", `\n`, "nil", "<nil>", "none", "undefined", "missing", "no data",
		"nd", "n/d", "n.d.", "k.a.",
		"-", "--", "---", "–", "—", "\x96", "\x97", ".", "..", "...", "…", "?",
		"1.#ind", "-1.#ind", "1.#qnan", "-1.#qnan",
		"#n/a", "#n/a n/a", "#na", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!",
		"#calc!", "#spill!", "#field!", "#blocked!", "#connect!", "#busy!", "#unknown!", "#getting_data", "#python!", "#error!",
		"#nv", "#wert!", "#zahl!", "#n/d", "#n/b", "#valeur!":
		return true
	}
	return false
}
