package aval

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/textproto"
	"strings"

	"meldeportal/domain/fault"
	"meldeportal/domain/field"
	"meldeportal/domain/i18n"
)

func writeUpload(id string, f File, mediaType string, about field.Values) content {
	var body bytes.Buffer // writing to it does not fail
	w := multipart.NewWriter(&body)
	parts := [][2]string{{"documentId", id}, {"filename", f.Name}, {"documentType", about.Get("documentType")}, {"documentNumber", about.Get("documentNumber")}}
	if about.HasAny(extended) {
		parts = append(parts, [2]string{"metadata", string(marshal(encodeExtended(about)))})
	}
	for _, part := range parts {
		if part[1] != "" {
			_ = w.WriteField(part[0], part[1])
		}
	}
	file, _ := w.CreatePart(textproto.MIMEHeader{
		"Content-Disposition": {multipart.FileContentDisposition("file", f.Name)}, "Content-Type": {mediaType},
	})
	_, _ = file.Write(f.Content)
	_ = w.Close()
	return content{w.FormDataContentType(), body.Bytes()}
}

// upload is the parts of a multipart body, by name.
type upload map[string][]byte

func (u upload) text(name string) string { return strings.ToValidUTF8(string(u[name]), "\ufffd") }

func (u upload) file() File { return File{u.text("filename"), u["file"]} }

func readUpload(c content) (upload, error) {
	const mostParts = 50
	damaged := fault.New(fault.Invalid, i18n.T("Der Inhalt ist kein gültiges multipart/form-data.", "The body is not valid multipart/form-data."))
	_, parameters, _ := mime.ParseMediaType(c.mediaType)
	reader, parts := multipart.NewReader(bytes.NewReader(c.body), parameters["boundary"]), upload{}
	for range mostParts {
		part, err := reader.NextPart()
		if errors.Is(err, io.EOF) && len(parts) > 0 {
			return parts, nil
		} else if err != nil {
			return nil, damaged
		}
		if parts[part.FormName()], err = io.ReadAll(part); err != nil {
			return nil, damaged
		}
	}
	return nil, damaged
}
