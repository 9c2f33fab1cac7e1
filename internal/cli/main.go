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
	"strings"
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
	exitInterrupted = 130
)

// A Program is a command line. Each command in Commands is a kong struct with
// the method Run(ctx context.Context, env *Env) error.
type Program struct {
	Name, Description string
	Commands          any
	Vars              kong.Vars // values for ${name} in the structs' tags
}

// Env is a command's link to the outside.
type Env struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// Warn prints a warning, which may quote the user's file.
func (e *Env) Warn(text string) { fmt.Fprintln(e.Stderr, "warning:", report.Printable(text)) }

// Note prints something that was guessed or done.
func (e *Env) Note(text string) { fmt.Fprintln(e.Stderr, "note:", report.Printable(text)) }

type usageError struct{ error }

func (u usageError) Unwrap() error { return u.error }

// Usagef returns an error that blames the command line, and so exits with 2.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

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
	if errors.As(err, new(usageError)) {
		fmt.Fprintf(env.Stderr, "Run '%s --help' for usage.\n", p.commandIn(args))
		return exitBadUsage
	}
	return exitBadInput
}

func (p Program) run(ctx context.Context, args []string, env *Env) error {
	helped := false
	parser, err := p.parser(kong.Writers(env.Stdout, env.Stderr), kong.Exit(func(int) { helped = true }))
	if err != nil {
		return err
	}
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:len(args):len(args)], "--help")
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

func (p Program) parser(options ...kong.Option) (*kong.Kong, error) {
	return kong.New(p.Commands, append(options,
		kong.Name(p.Name), kong.Description(p.Description), kong.Vars{"methods": strings.Join(methodNames(), ", ")}, p.Vars,
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 120}))...)
}

// commandIn returns the program's name with the command that args start with.
func (p Program) commandIn(args []string) string {
	if parser, err := p.parser(); err == nil && len(args) > 0 {
		for _, command := range parser.Model.Children {
			if command.Name == args[0] {
				return p.Name + " " + command.Name
			}
		}
	}
	return p.Name
}
