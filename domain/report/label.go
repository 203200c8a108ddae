package report

import "meldeportal/domain/i18n"

// FieldLabel returns the label of a field of whichever kind a service delivers, or none.
func (s *Service) FieldLabel(service, path string) i18n.Text {
	for _, kind := range s.kinds {
		d := kind.Describe()
		if _, has := d.Schema.Field(path); has && d.Service == service {
			return d.Schema.Label(path)
		}
	}
	return i18n.Text{}
}
