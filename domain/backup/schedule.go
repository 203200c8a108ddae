// Package backup makes backups on a schedule and keeps the newest of them.
package backup

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"meldeportal/domain/civil"
)

const fileName = "portal-20060102-150405.backup"

// Schedule keeps a folder of backups. The folder is its only memory, so a
// restart neither skips a backup nor makes an extra one.
type Schedule struct {
	Dir   string
	Every time.Duration
	Keep  int
	Clock civil.Clock
	// Write makes one backup, whose file appears only once it is whole.
	Write func(ctx context.Context, file string) error
}

// Run makes a backup if one is due, and only then removes the oldest.
func (s Schedule) Run(ctx context.Context) error {
	if latest, err := s.Latest(); err != nil || s.Clock().Sub(latest) < s.Every {
		return err
	}
	if err := os.MkdirAll(s.Dir, 0o700); err != nil {
		return err
	}
	if err := s.Write(ctx, s.file(s.Clock())); err != nil {
		return err
	}
	made, abandoned, err := s.list()
	for _, at := range made[:max(len(made)-s.Keep, 0)] {
		abandoned = append(abandoned, s.file(at))
	}
	for _, file := range abandoned {
		err = errors.Join(err, os.Remove(file))
	}
	return err
}

// Latest returns when the newest backup was made, and the zero time if there is none.
func (s Schedule) Latest() (time.Time, error) {
	made, _, err := s.list()
	if len(made) == 0 {
		return time.Time{}, err
	}
	return made[len(made)-1], err
}

func (s Schedule) file(at time.Time) string { return filepath.Join(s.Dir, at.UTC().Format(fileName)) }

// list returns the times of the schedule's backups, oldest first, and what killed ones left. Other files do not count.
func (s Schedule) list() (made []time.Time, partial []string, err error) {
	entries, err := os.ReadDir(s.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, nil
	}
	for _, entry := range entries {
		name, unfinished := strings.CutSuffix(entry.Name(), ".partial")
		if at, err := time.Parse(fileName, name); err == nil && unfinished {
			partial = append(partial, filepath.Join(s.Dir, entry.Name()))
		} else if err == nil {
			made = append(made, at)
		}
	}
	return made, partial, err
}
