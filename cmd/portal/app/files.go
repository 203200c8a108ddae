package app

type fileParts struct{}

func (a *App) wireFiles() {}
