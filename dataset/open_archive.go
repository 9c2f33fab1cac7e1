package dataset

import (
	"archive/zip"
	"context"
	"path"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// openArchive opens a workbook, or a zip or .npz with one file in it.
func (in *input) openArchive(ctx context.Context, buf *text.Buffer) error {
	file, err := in.randomAccess(buf)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(file, file.Size())
	if archive == nil {
		return record.Errorf(ErrFormat, "the workbook or zip file is damaged or cut short: %v", err)
	}
	if isWorkbook, err := in.openWorkbook(archive); isWorkbook {
		return err
	}
	var names []string
	var member *zip.File
	for _, f := range archive.File {
		if !strings.HasSuffix(f.Name, "/") && !strings.HasPrefix(path.Base(f.Name), ".") {
			member, names = f, append(names, f.Name)
		}
	}
	if len(names) != 1 {
		return record.Errorf(ErrFormat, "it is neither an .xlsx workbook nor a zip of one file; it holds %s", list(names))
	}
	r, err := member.Open()
	if err != nil {
		return record.Errorf(ErrFormat, "the zip file is damaged: %v", err)
	}
	plain := text.NewBuffer(cancellable{ctx, r}, false)
	plain.Fill()
	if err := record.CheckExpansion(slackFor(plain.Bytes())*float64(member.CompressedSize64), float64(member.UncompressedSize64)); err != nil {
		return err
	}
	in.file = nil
	return in.openPlain(plain)
}
