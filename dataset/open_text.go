package dataset

import (
	"io"

	"github.com/hdcd-go/hdcd/dataset/internal/jsonrows"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
	"github.com/hdcd-go/hdcd/engine"
)

// openText opens JSON or delimited text.
func (in *input) openText(raw *text.Buffer) error {
	if err := in.decode(raw); err != nil {
		return err
	}
	budget := in.opts.budget()
	in.lines.MaxLine = int(min(record.MaxLine, budget.Memory/2)) // a growing buffer is copied
	in.benchmarks = in.opts.Delimiter == 0 && hasBenchmarks(in.lines.Bytes())
	if in.benchmarks {
		in.lines.Live = false
		return nil
	}
	if in.opts.Delimiter != 0 || !jsonrows.Is(in.lines) {
		in.delimited = text.NewReader(in.lines, byte(in.opts.Delimiter))
		in.source = in.delimited
		return nil
	}
	table, err := jsonrows.Open(in.lines, budget, func() (*io.SectionReader, error) {
		in.lines.Live = false
		if start := in.lines.Place(); in.file != nil && in.lines == raw {
			return io.NewSectionReader(in.file, start, in.file.Size()-start), nil
		}
		return in.hold(in.lines, record.MaxHeld)
	})
	if err != nil {
		return err
	}
	in.source, in.keys, in.notes = table.Source, table.Index, append(in.notes, table.Notes...)
	if table.Rows > 0 {
		in.unit, in.knownRows = "row", table.Rows
	}
	return nil
}

// decode sets in.lines to the text in UTF-8. Windows-1252 is left as it is, for
// names and labels to be decoded one by one: it is often mixed with UTF-8.
func (in *input) decode(raw *text.Buffer) error {
	in.lines = text.DecodeUnicode(raw)
	name := in.opts.Encoding
	if name == "" {
		name = text.GuessCodePage(in.lines)
	}
	switch {
	case text.Binary(in.lines.Bytes()):
		return record.Errorf(ErrFormat, "it is neither text nor .npy, Parquet, Arrow or xlsx with a table in it")
	case in.lines != raw, in.opts.Encoding == "" && (name == "" || name == text.Western):
		return nil
	case in.opts.Encoding == "":
		in.notes.add("read text that is not UTF-8 as %s; --encoding overrules that", name)
	}
	decoded := text.DecodeCodePage(raw, name)
	if decoded == nil {
		return record.Errorf(engine.ErrOption, "--encoding: %q is not one of %q", name, text.CodePageNames())
	}
	in.lines = decoded
	return nil
}
