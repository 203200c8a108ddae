package codelist

import (
	"context"
	"slices"

	"meldeportal/domain/audit"
	"meldeportal/domain/cache"
	"meldeportal/domain/civil"
	"meldeportal/domain/fault"
	"meldeportal/domain/i18n"
)

// Library holds the lists that are in force. It never calls the EDM (EBSM Vorgabe 8).
type Library struct {
	store Store
	trail *audit.Trail
	clock civil.Clock

	// builtIn are the starter lists, or those that an offline command was given.
	builtIn map[string]*List
	lists   cache.Stamped[listKey, *List]
}

type listKey struct {
	tenant int64
	name   string
}

// NewLibrary returns a library that has the starter lists wherever a tenant has no copy.
// Tenant 0, an offline command, never touches the store.
func NewLibrary(store Store, trail *audit.Trail, clock civil.Clock) *Library {
	return &Library{store: store, trail: trail, clock: clock, builtIn: starterLists()}
}

// List returns the list that holds for a tenant. It has no entries if there is none.
func (lib *Library) List(ctx context.Context, tenant int64, name string) (*List, error) {
	if tenant == 0 {
		return lib.starter(name), nil
	}
	return lib.lists.Get(listKey{tenant, name},
		func() (string, error) {
			c, err := lib.store.Codelist(ctx, tenant, name)
			return c.Stamp, err
		},
		func() (*List, error) {
			c, t, err := lib.store.CodelistWithTable(ctx, tenant, name)
			if err != nil || c.Rows == 0 {
				return lib.starter(name), err
			}
			return newList(t.entries(c.Binding)), nil
		})
}

func (lib *Library) starter(name string) *List {
	if l, ok := lib.builtIn[name]; ok {
		return l
	}
	return &List{}
}

// StarterSize returns how many entries a list has before anything is loaded.
func (lib *Library) StarterSize(name string) int { return len(lib.starter(name).Entries) }

// Copies returns every list of the catalogue, loaded or not, and then those that the tenant added.
func (lib *Library) Copies(ctx context.Context, tenant int64) ([]Copy, error) {
	stored, err := lib.store.Codelists(ctx, tenant)
	var copies []Copy
	for _, d := range Catalogue() {
		c := Copy{Name: d.Name}
		if i := slices.IndexFunc(stored, func(c Copy) bool { return c.Name == d.Name }); i >= 0 {
			c, stored = stored[i], slices.Delete(slices.Clone(stored), i, i+1)
		}
		if c.Rows == 0 {
			c.Number, c.Relation = d.Number, d.Relation
		}
		copies = append(copies, c)
	}
	return append(copies, slices.DeleteFunc(stored, func(c Copy) bool { return c.Rows == 0 })...), err
}

// Open returns a tenant's copy with all its columns, or else the starter list as a table.
func (lib *Library) Open(ctx context.Context, tenant int64, name string) (Copy, *Table, error) {
	c, t, err := lib.store.CodelistWithTable(ctx, tenant, name)
	if err != nil || c.Rows > 0 {
		return c, t, err
	}
	d, known := Define(name)
	if !known {
		return c, nil, fault.Missing()
	}
	lang := i18n.From(ctx)
	t = &Table{Columns: []Column{{Name: Roles().Label(string(RoleName)).In(lang)}, {Name: "GTIN"}}}
	for _, e := range lib.starter(name).Entries {
		t.Rows = append(t.Rows, []string{e.Label(), e.Code})
	}
	c.Number = d.Number
	return c, t, nil
}

// change runs fn on a copy in a transaction, and saves it with the table that fn returns, if any.
func (lib *Library) change(ctx context.Context, tenant int64, name string, fn func(context.Context, *Copy) (*Table, error)) error {
	defer lib.lists.Forget(listKey{tenant, name})
	return lib.store.InTx(ctx, tenant, func(ctx context.Context) error {
		c, err := lib.store.Codelist(ctx, tenant, name)
		if err != nil {
			return err
		}
		t, err := fn(ctx, &c)
		if err != nil {
			return err
		}
		return lib.store.SaveCodelist(ctx, tenant, c, t)
	})
}
