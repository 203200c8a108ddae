package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

type convertCommand struct {
	fileFlags
	Out string `help:"The folder for the packages. Without it, the one package goes to standard output." placeholder:"DIR"`
}

// Run prints findings to standard error, as standard output is for the XML.
func (c *convertCommand) Run(con console) error {
	var only []byte
	pack := func(file []byte) error {
		if only != nil {
			return errors.New("the records make several packages; name a folder for them with --out")
		}
		only = file
		return nil
	}
	folder := staging{dir: c.Out}
	if c.Out != "" {
		pack = folder.add
		defer folder.clear()
	}
	result, err := c.examine(con, pack)
	if err != nil {
		return err
	}
	if result.Kind != result.Layout.Area {
		return exit{exitUnreadable, fmt.Errorf("the file is of the kind %s, which is not reported to an authority", result.Kind)}
	}
	if len(result.Findings) > 0 {
		if err := c.report(con.stderr, result); err != nil {
			return err
		}
	}
	if c.Out == "" {
		_, err := con.stdout.Write(only)
		return err
	}
	name := filepath.Base(c.File)
	written, err := folder.publish(strings.TrimSuffix(name, filepath.Ext(name)))
	for _, path := range written {
		fmt.Fprintln(con.stdout, path)
	}
	if err != nil {
		return exit{exitUnreadable, err}
	}
	return nil
}

// staging holds packages under temporary names, until it is certain that all of them are good.
type staging struct {
	dir   string
	files []string
}

func (s *staging) add(content []byte) error {
	if err := os.MkdirAll(s.dir, 0o750); err != nil {
		return err
	}
	file, err := os.CreateTemp(s.dir, ".package-*")
	if err != nil {
		return err
	}
	s.files = append(s.files, file.Name())
	_, err = file.Write(content)
	return errors.Join(err, file.Close())
}

// publish overwrites nothing: an earlier package may be the proof of what was uploaded.
func (s *staging) publish(stem string) (paths []string, err error) {
	for i := range s.files {
		paths = append(paths, filepath.Join(s.dir, fmt.Sprintf("%s-%03d.xml", stem, i+1)))
		if _, err := os.Lstat(paths[i]); err == nil {
			return nil, fmt.Errorf("%s exists already; remove it or choose another folder", paths[i])
		}
	}
	for i, path := range paths {
		if err := os.Rename(s.files[i], path); err != nil {
			return paths[:i], err
		}
	}
	return paths, nil
}

func (s *staging) clear() {
	for _, file := range s.files {
		_ = os.Remove(file) // it is gone if it was published
	}
}
