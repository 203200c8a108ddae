package soap_test

import (
	"testing"

	"meldeportal/cmd/portal/app"
	"meldeportal/domain/ebsm"
	"meldeportal/domain/soap"
)

// One message of 100 consignment notes with every field filled. The official case includes starting xmllint.
func BenchmarkBind(b *testing.B) {
	contracts := app.Offline().Contracts
	own, err := contracts.For(b.Context(), 0, ebsm.Service)
	must(b, err)
	files, err := contracts.Files(ebsm.Service)
	must(b, err)
	root := ebsm.Spec().Operations[0].Samples()[0]
	for len(root.Children) <= 100 {
		root.Add(root.Children[1])
	}
	run := func(name string, contract *soap.Contract) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := contract.Bind(b.Context(), root)
				must(b, err)
			}
		})
	}
	run("reconstruction", own)
	run("official", under(b, contracts, ebsm.Service, files, soap.Choices{}))
}
