package codelist

import (
	"slices"
	"testing"
)

func TestNamesAreReadFirstAndEmptyColumnsNotAtAll(t *testing.T) {
	table := Table{
		Columns: []Column{{ID: "from"}, {ID: "to"}, {ID: "gtin"}, {ID: "name"}, {ID: "key"}},
		Rows:    [][]string{{"", "", "1", "Altöle", "54102"}, {"2026-01-01", "", "2", "Lacke", "55502"}},
	}
	if got := table.ReadingOrder(Binding{RoleCode: "gtin", RoleName: "name", RoleKey: "key", RoleDetail: "gone"}); !slices.Equal(got, []int{4, 3, 2, 0}) {
		t.Errorf("the order is %v", got)
	}
}
