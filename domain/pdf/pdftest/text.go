// Package pdftest reads a PDF back, for tests.
package pdftest

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"
)

// Text returns what Poppler reads in a document, with single spaces. Without Poppler the test is skipped.
func Text(t testing.TB, document []byte) string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("needs pdftotext (Debian: poppler-utils)")
	}
	cmd := exec.CommandContext(t.Context(), "pdftotext", "-raw", "-", "-")
	cmd.Stdin = bytes.NewReader(document)
	text, err := cmd.Output()
	if err != nil {
		t.Fatalf("the PDF is unreadable: %v", err)
	}
	return strings.Join(strings.Fields(string(text)), " ")
}
