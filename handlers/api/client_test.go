package api_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/getkin/kin-openapi/routers/legacy"

	"meldeportal/cmd/portal/apptest"
	"meldeportal/handlers/api"
)

// client calls the API, and holds every answer against the OpenAPI document that the portal serves.
type client struct {
	*apptest.Browser
	t      *testing.T
	portal *apptest.Portal
	router routers.Router
}

func openAPI(t *testing.T, p *apptest.Portal) *openapi3.T {
	doc, err := openapi3.NewLoader().LoadFromData([]byte(p.Browser().Get(api.Base + "/openapi.json").Body))
	p.Must(err)
	p.Must(doc.Validate(t.Context()))
	// Clients must expect further members, but here one that is not described is a fault.
	for _, schema := range doc.Components.Schemas {
		if len(schema.Value.Properties) > 0 {
			schema.Value.WithoutAdditionalProperties()
		}
	}
	return doc
}

func newClient(t *testing.T, p *apptest.Portal, token string) *client {
	router, err := legacy.NewRouter(openAPI(t, p))
	p.Must(err)
	c := &client{p.Browser(), t, p, router}
	c.Header.Set("Authorization", "Bearer "+token)
	return c
}

func clientOf(t *testing.T, p *apptest.Portal, tenant string) *client {
	return newClient(t, p, p.Info.Tenants[tenant].APIToken)
}

type object = map[string]any

type reply struct {
	*apptest.Page
	t    *testing.T
	json any
}

// call sends a body, which is JSON text or a value to be written as JSON.
func (c *client) call(method, path string, body any) reply {
	c.t.Helper()
	content, isText := body.(string)
	if !isText && body != nil {
		encoded, _ := json.Marshal(body)
		content = string(encoded)
	}
	return c.checked(method, path, c.Do(method, api.Base+path, "application/json", strings.NewReader(content)))
}

func (c *client) get(path string) reply {
	c.t.Helper()
	return c.call(http.MethodGet, path, nil)
}

func (c *client) post(path string, body any) reply {
	c.t.Helper()
	return c.call(http.MethodPost, path, body)
}

func (c *client) upload(query string, content []byte) reply {
	c.t.Helper()
	return c.checked(http.MethodPost, "/imports", c.Upload(api.Base+"/imports"+query, nil, apptest.File{Field: "file", Name: "file", Content: content}))
}

// imported uploads a file, and waits until nothing more happens.
func (c *client) imported(query string, content []byte) reply {
	c.t.Helper()
	return c.until("/imports/"+c.upload(query, content).want(http.StatusAccepted).at("id"), "done=true")
}

func (c *client) until(path, condition string) (r reply) {
	c.t.Helper()
	name, value, _ := strings.Cut(condition, "=")
	c.portal.Eventually(path+" has "+condition, func() bool {
		r = c.get(path)
		return r.Status != http.StatusTooManyRequests && r.want(http.StatusOK).at(name) == value
	})
	return r
}

func (c *client) checked(method, path string, page *apptest.Page) reply {
	c.t.Helper()
	request, _ := http.NewRequestWithContext(c.t.Context(), method, api.Base+path, nil)
	route, parameters, err := c.router.FindRoute(request)
	c.portal.Must(err)
	err = openapi3filter.ValidateResponse(c.t.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: route, PathParams: parameters},
		Status:                 page.Status, Header: page.Header, Body: io.NopCloser(bytes.NewBufferString(page.Body)),
		Options: &openapi3filter.Options{IncludeResponseStatus: true},
	})
	if err != nil {
		c.t.Errorf("%s %s is not as described: %.600v", method, path, err)
	}
	r := reply{Page: page, t: c.t}
	c.portal.Must(json.Unmarshal([]byte(page.Body), &r.json))
	return r
}

// at returns the value at a path such as items/0/id. A # is the length of a list.
func (r reply) at(path string) string {
	value := r.json
	for step := range strings.SplitSeq(path, "/") {
		switch v := value.(type) {
		case object:
			value = v[step]
		case []any:
			if i, _ := strconv.Atoi(step); step == "#" {
				value = len(v)
			} else if value = nil; i < len(v) {
				value = v[i]
			}
		}
	}
	return strings.TrimPrefix(fmt.Sprint(cmp.Or(value)), "<nil>")
}

// want requires a status, and values given as path=value.
func (r reply) want(status int, values ...string) reply {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("%s answers %d, want %d: %s", r.Path, r.Status, status, r.Body)
	}
	for _, pair := range values {
		if path, value, _ := strings.Cut(pair, "="); r.at(path) != value {
			r.t.Errorf("%s: %s is %q, want %q in %.1500s", r.Path, path, r.at(path), value, r.Body)
		}
	}
	return r
}
