// Package cli holds what hdcd's commands share: parsing, exit codes, signals,
// progress, and the flags and output of detect and calibrate.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"reflect"
	"slices"
	"strings"
	"sync"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/hdcd-go/hdcd/internal/report"
	"github.com/hdcd-go/hdcd/kernels"
)

// The exit codes.
const (
	exitAnswer      = 0
	exitBadInput    = 1
	exitBadUsage    = 2
	exitGate        = 3
	exitInterrupted = 130
)

// A Program is a command line. Commands points to a struct of kong commands,
// each with the method Run(ctx context.Context, env *Env) error.
type Program struct {
	Name, Description string
	Commands          any
}

// Env is a command's link to the outside.
type Env struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Inputs stand in for the files of these names.
	Inputs map[string]io.Reader

	printing sync.Mutex // a source of rows may have notes while they are read
}

// stream returns the reader that a name stands for, or nil if it is a file's.
func (e *Env) stream(name string) io.Reader {
	if name == "-" {
		return e.Stdin
	}
	return e.Inputs[name]
}

func (e *Env) print(kind, text string) {
	e.printing.Lock()
	defer e.printing.Unlock()
	fmt.Fprintln(e.Stderr, kind, report.Printable(text))
}

// Warn prints a warning, which may quote the user's file.
func (e *Env) Warn(text string) { e.print("warning:", text) }

// Note prints something that was guessed or done.
func (e *Env) Note(text string) { e.print("note:", text) }

type usageError struct{ error }

func (u usageError) Unwrap() error { return u.error }

// Usagef returns an error that blames the command line, and so exits with 2.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// IsUsage reports whether err blames the command line.
func IsUsage(err error) bool {
	_, usage := errors.AsType[usageError](err)
	return usage
}

// Main runs the program on the process's arguments, and exits. The first SIGINT
// or SIGTERM cancels the command's context, and a second ends the process.
func (p Program) Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(p.Run(ctx, os.Args[1:], &Env{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}))
}

// Run runs the command that args name, and returns the exit code.
func (p Program) Run(ctx context.Context, args []string, env *Env) int {
	err := p.run(ctx, args, env)
	switch {
	case err == nil:
		return exitAnswer
	case ctx.Err() != nil && errors.Is(err, ctx.Err()):
		fmt.Fprintf(env.Stderr, "%s: interrupted\n", p.Name)
		return exitInterrupted
	}
	fmt.Fprintf(env.Stderr, "%s: %s\n", p.Name, report.Printable(err.Error()))
	if _, failed := errors.AsType[gateError](err); failed {
		return exitGate
	}
	if IsUsage(err) {
		topic := p.Name
		if _, ok := p.command(args); ok {
			topic += " " + args[0]
		}
		fmt.Fprintf(env.Stderr, "Run '%s --help' for usage.\n", topic)
		return exitBadUsage
	}
	return exitBadInput
}

func (p Program) run(ctx context.Context, args []string, env *Env) error {
	if len(args) > 0 && args[0] == "help" {
		args = slices.Concat(args[1:], []string{"--help"})
	}
	if _, ok := p.command([]string{"version"}); ok && slices.Equal(args, []string{"--version"}) {
		args = []string{"version"}
	}
	helped := false
	options := []kong.Option{
		kong.Name(p.Name), kong.Description(p.Description),
		kong.Vars{"methods": strings.Join(methodNames(), ", ")},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 120}),
		kong.Writers(env.Stdout, env.Stderr), kong.Exit(func(int) { helped = true }),
	}
	// Reading the flags of every command takes longer than a small detection.
	grammar := p.Commands
	if field, ok := p.command(args); ok {
		command := reflect.ValueOf(p.Commands).Elem().FieldByIndex(field.Index).Addr().Interface()
		grammar, options = new(struct{}), append(options, kong.DynamicCommand(args[0], field.Tag.Get("help"), "", command))
	}
	parser, err := kong.New(grammar, options...)
	if err != nil {
		return err
	}
	command, err := parser.Parse(args)
	if helped {
		return nil
	}
	if err != nil {
		return usageError{err}
	}
	if err := kernels.Err(); err != nil {
		return err
	}
	command.BindTo(ctx, (*context.Context)(nil))
	return command.Run(env)
}

// command returns the field of Commands that args start with.
func (p Program) command(args []string) (reflect.StructField, bool) {
	for field := range reflect.TypeOf(p.Commands).Elem().Fields() {
		if _, is := field.Tag.Lookup("cmd"); is && len(args) > 0 && strings.ToLower(field.Name) == args[0] {
			return field, true
		}
	}
	return reflect.StructField{}, false
}
