package api

import "meldeportal/domain/field"

type fieldDescription struct {
	Path     string   `json:"path"`
	Label    string   `json:"label"`
	Type     string   `json:"type"`
	Required bool     `json:"required"`
	Options  []string `json:"options,omitempty"`
}

// kinds describes the records of the areas that the tenant uses.
func (a *API) kinds(c *call) (any, error) {
	type kind struct {
		Name           string             `json:"name"`
		Title          string             `json:"title"`
		Deletable      bool               `json:"deletable"`
		Conversational bool               `json:"conversational"`
		Fields         []fieldDescription `json:"fields"`
	}
	list := page[kind]{Items: []kind{}}
	for _, k := range a.Reports.Kinds() {
		if d := k.Describe(); c.by.Tenant.Uses(d.Area) {
			list.Items = append(list.Items, kind{d.Name, d.Title.In(c.lang), d.Deletable, d.Conversational, c.describe(d.Schema)})
		}
	}
	return list, nil
}

func (c *call) describe(schema *field.Schema) []fieldDescription {
	list := []fieldDescription{}
	for _, section := range schema.Sections {
		for _, f := range section.Fields {
			d := fieldDescription{Path: f.Path, Label: f.Label.In(c.lang), Type: "text", Required: f.Required && f.When.Path == "" && section.When.Path == ""}
			switch t := f.Type.(type) {
			case field.Decimal:
				d.Type = "decimal"
			case field.Date:
				d.Type = "date"
			case field.Flag:
				d.Type = "flag"
			case field.Code:
				d.Type = "code"
			case field.Enum:
				d.Type = "option"
				for _, o := range t {
					d.Options = append(d.Options, o.Value)
				}
			}
			list = append(list, d)
		}
	}
	return list
}
