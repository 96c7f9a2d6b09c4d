package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/normsynth/normsynth/internal/budget"
	"github.com/normsynth/normsynth/internal/output"
	"github.com/normsynth/normsynth/internal/source"
)

// printer adds the fields that all commands share to the JSON objects that they print.
type printer struct {
	mu       sync.Mutex
	warnings []string // since the last object
	held     []byte   // a result that waits for the last warning, and for the error
	printed  bool
}

type printerKey struct{}

func (p *printer) attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, printerKey{}, p)
}

func printerOf(c *cobra.Command) *printer { return c.Context().Value(printerKey{}).(*printer) }

type sharedJSON struct {
	Error    *errorJSON `json:"error,omitempty"`
	Warnings []string   `json:"warnings"`
}

type errorJSON struct {
	Kind    string `json:"kind"`
	Message string `json:"message"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
}

// Warn prints a warning, and keeps it for the JSON.
func Warn(c *cobra.Command, warning string) {
	fmt.Fprintln(c.ErrOrStderr(), "warning:", warning)
	p := printerOf(c)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.warnings = append(p.warnings, warning)
}

// SetJSON makes a struct the command's result. It is printed when the command
// ends, with "warnings" and, if the command then fails, with "error".
func SetJSON[T any](c *cobra.Command, result T) error {
	object, err := encode(result, indent)
	if err == nil {
		err = FlushJSON(c)
	}
	p := printerOf(c)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.held = object
	return err
}

// FlushJSON prints the result now, if there is one, for a command that goes on to a prompt.
func FlushJSON(c *cobra.Command) error { return printerOf(c).flush(c.OutOrStdout(), nil) }

// PrintJSONLine prints a struct at once and on one line, with the warnings since the last one.
func PrintJSONLine[T any](c *cobra.Command, answer T) error {
	object, err := encode(answer, "")
	if err != nil {
		return err
	}
	p := printerOf(c)
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.print(c.OutOrStdout(), object, "", nil)
}

// flush prints the held result. A failure with no result at all gets an object of its own.
func (p *printer) flush(w io.Writer, failure *errorJSON) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	object := p.held
	if object == nil && failure != nil && !p.printed {
		object = fmt.Appendf(nil, "{\n%s\"format\": %d\n}\n", indent, output.JSONFormat)
	}
	if p.held = nil; object == nil {
		return nil
	}
	return p.print(w, object, indent, failure)
}

// print writes an encoded object, which has a field, with the shared fields at its end.
func (p *printer) print(w io.Writer, object []byte, indent string, failure *errorJSON) error {
	shared, err := encode(sharedJSON{failure, append([]string{}, p.warnings...)}, indent)
	if err != nil {
		return err
	}
	p.warnings, p.printed = nil, true
	shared[0] = ',' // in place of its opening brace
	open := bytes.TrimSpace(object[:bytes.LastIndexByte(object, '}')])
	_, err = w.Write(append(open, shared...))
	return err
}

const indent = "  "

func encode[T any](value T, indent string) ([]byte, error) {
	var b bytes.Buffer
	e := json.NewEncoder(&b)
	e.SetEscapeHTML(false)
	if err := e.Encode(value); err != nil || indent == "" {
		return b.Bytes(), err
	}
	// The encoder's own indenting would copy a large object several times. Room that stays unused costs nothing.
	indented := bytes.NewBuffer(make([]byte, 0, 4*b.Len()))
	err := json.Indent(indented, b.Bytes(), "", indent)
	return indented.Bytes(), err
}

func describe(err error) *errorJSON {
	out := &errorJSON{Kind: "input", Message: err.Error()}
	if errors.Is(err, budget.ErrExceeded) {
		out.Kind = "limit"
	}
	for at, ok := errors.AsType[*source.Error](err); ok && out.File == ""; at, ok = errors.AsType[*source.Error](at.Err) {
		out.File, out.Line = at.Pos.File, at.Pos.Line
	}
	if at, ok := errors.AsType[*fs.PathError](err); ok && out.File == "" {
		out.File = at.Path
	}
	return out
}

// wantsJSON looks for --json in the command line itself, since the parser stops at the first mistake.
func wantsJSON(args []string) (wanted bool) {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	for _, arg := range args {
		if value, ok := strings.CutPrefix(arg, "--json="); ok {
			wanted, _ = strconv.ParseBool(value)
		} else if arg == "--json" {
			wanted = true
		}
	}
	return wanted
}
