package xsd

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

const (
	validationTime = 20 * time.Second
	mostOutput     = 4 << 20
	// The exit codes of xmllint.
	exitInvalid   = 3
	exitBadSchema = 5
)

// Violation is one objection of xmllint, in its own English words.
type Violation struct {
	Line    int
	Message string
}

// Structural reports whether the objection is to an element or attribute being there or not, rather than to a value.
func (v Violation) Structural() bool {
	return strings.Contains(v.Message, "Missing child element") || strings.Contains(v.Message, "is not expected") ||
		strings.Contains(v.Message, "is required but missing")
}

// CanValidate reports whether xmllint is installed.
func CanValidate() bool {
	_, err := exec.LookPath("xmllint")
	return err == nil
}

// NoValidator says that xmllint is missing, and how to get it.
func NoValidator() i18n.Text {
	return i18n.T(
		"Das Programm xmllint ist nicht installiert. Nachrichten folgen dem Paket, ihre Werte werden aber nicht dagegen geprüft. "+
			"So wird es installiert: „apt install libxml2-utils“ (Debian, Ubuntu), „apk add libxml2-utils“ (Alpine), „dnf install libxml2“ (Fedora, RHEL); unter Windows gehört xmllint.exe in den PATH.",
		"The program xmllint is not installed. Messages follow the package, but their values are not validated against it. "+
			"To install it: “apt install libxml2-utils” (Debian, Ubuntu), “apk add libxml2-utils” (Alpine), “dnf install libxml2” (Fedora, RHEL); on Windows, put xmllint.exe on the PATH.")
}

// Validate has xmllint judge a document. A fault.Invalid means that it refuses the schema itself.
func (x *Extract) Validate(ctx context.Context, document []byte) ([]Violation, error) {
	dir, err := os.MkdirTemp("", "portal-schema-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	for name, content := range x.files() {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			return nil, err
		}
	}
	limited, cancel := context.WithTimeout(ctx, validationTime)
	defer cancel()
	// Without --stream, line numbers are wrong beyond 65,535. The document, which has personal data, stays off the disk.
	cmd := exec.CommandContext(limited, "xmllint", "--noout", "--nonet", "--nocatalogs", "--stream", "--schema", entryFile, "-")
	var output head
	cmd.Dir, cmd.Stdin, cmd.Stderr = dir, bytes.NewReader(document), &output
	err = cmd.Run()
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		return nil, fault.New(fault.Unavailable, i18n.T("xmllint wurde mit der Prüfung nicht in %d Sekunden fertig.",
			"xmllint did not finish validating within %d seconds.").With(int(validationTime.Seconds())))
	case !exited:
		return nil, err
	case exit.ExitCode() == exitBadSchema || bytes.Contains(output, []byte(entryFile+" failed to compile")):
		return nil, fault.New(fault.Invalid, i18n.T("xmllint nimmt das Schema nicht an: %.400s", "xmllint does not accept the schema: %.400s").With(schemaError(string(output))))
	}
	if found := violations(string(output)); exit.ExitCode() == exitInvalid && len(found) > 0 {
		return found, nil
	}
	return nil, fmt.Errorf("xmllint: %w", err) // its output may quote the document
}

var (
	violationLine = regexp.MustCompile(`(?m)^-:(\d+): .*?Schemas validity error : (.*)$`)
	namespaceMark = regexp.MustCompile(`([' ])\{[^{} ]*[:/][^{} ]*\}`)
)

func violations(output string) []Violation {
	var found []Violation
	for _, match := range violationLine.FindAllStringSubmatch(output, -1) {
		line, _ := strconv.Atoi(match[1]) // the pattern has only digits
		found = append(found, Violation{line, fmt.Sprintf("%.400s", namespaceMark.ReplaceAllString(strings.TrimSpace(match[2]), "$1"))})
	}
	return found
}

// schemaError returns the first complaint, without its place in files that the user never sees.
func schemaError(output string) string {
	if _, after, found := strings.Cut(output, "error : "); found {
		output = after
	}
	first, _, _ := strings.Cut(output, "\n")
	return namespaceMark.ReplaceAllString(first, "$1")
}

// head keeps the beginning of what is written to it.
type head []byte

func (h *head) Write(p []byte) (int, error) {
	*h = append(*h, p[:min(len(p), mostOutput-len(*h))]...)
	return len(p), nil
}
