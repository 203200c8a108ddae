package codelist

import "strings"

// starterLists lets a new installation enter common notes before it has the
// EDM's lists. The codes are the EDM's; long names are shortened.
func starterLists() map[string]*List {
	return map[string]*List{
		WasteTypes: starter(true, `
			9008390010037|11102-77|überlagerte Lebensmittel, gefährlich kontaminiert
			9008390011836|17207|Eisenbahnschwellen
			9008390123430|31409-77|Bauschutt, gefährlich kontaminiert
			9008390100417|31412|Asbestzement
			9008390014134|31423|ölverunreinigtes Aushubmaterial
			9008390123614|31437-41|künstliche Mineralfaserabfälle
			9008390016152|35106|Eisenmetallemballagen mit gefährlichen Restinhalten
			9008390016237|35205|Kühl- und Klimageräte mit Kältemitteln
			9008390025536|35212|Bildschirmgeräte
			9008390016602|35322|Bleiakkumulatoren
			9008390016626|35323|Nickel-Cadmium-Akkumulatoren
			9008390016787|35337|Lithiumbatterien
			9008390016800|35338|Batterien, unsortiert
			9008390016824|35339|Gasentladungslampen
			9008390018767|52102|Säuren und Säuregemische, anorganisch
			9008390018903|52404|Laugen und Laugengemische mit Beimengungen
			9008390019221|53103|Altbestände von Pflanzenbehandlungsmitteln
			9008390019559|54102|Altöle
			9008390019658|54120|Bremsflüssigkeit
			9008390019849|54402|Bohr- und Schleifölemulsionen
			9008390019924|54408|sonstige Öl-Wassergemische
			9008390020111|54701|Sandfanginhalte, öl- oder kaltreinigerhaltig
			9008390020142|54702|Ölabscheiderinhalte
			9008390020944|54926|gebrauchte Ölbindematerialien
			9008390020975|54928|gebrauchte Öl- und Luftfilter
			9008390021019|54930|feste fett- und ölverschmutzte Betriebsmittel
			9008390021194|55220|Lösemittelgemische, halogenhaltig
			9008390021644|55370|Lösemittelgemische, halogenfrei
			9008390021866|55502|Altlacke und Altfarben, lösemittel- oder schwermetallhaltig
			9008390022757|57127|Kunststoffemballagen mit gefährlichen Restinhalten
			9008390023785|59305|Laborabfälle und Chemikalienreste
			9008390023914|59803|Druckgaspackungen (Spraydosen) mit Restinhalten`),
		Treatments: starter(false, `
			9008390008003|R1|Verwendung als Brennstoff
			9008390008010|R2|Rückgewinnung von Lösemitteln
			9008390008027|R3|Recycling organischer Stoffe
			9008390008133|R4|Recycling von Metallen
			9008390008195|R5|Recycling anderer anorganischer Stoffe
			9008390008270|R6|Regenerierung von Säuren und Basen
			9008390008300|R9|Erneute Ölraffination
			9008390008362|R12|Austausch vor einer Verwertung
			9008390009635|R13|Lagerung bis zur Verwertung
			9008390008393|D1|Deponierung
			9008390008461|D8|Biologische Behandlung
			9008390008478|D9|Chemisch-physikalische Behandlung
			9008390008515|D10|Verbrennung an Land
			9008390008546|D13|Vermengung vor einer Beseitigung
			9008390009642|D14|Neuverpacken vor einer Beseitigung
			9008390009659|D15|Lagerung bis zur Beseitigung`),
		TransportModes: starter(false, `
			9008390100059||Straße
			9008390103760||Schiene
			9008390103777||Schiff
			9008390103784||Luft
			9008390102664||Ohne Transport`),
		QuantificationTypes: starter(false, `
			9008390100004||Messung
			9008390100011||Berechnung
			9008390100028||Schätzung`),
		Contaminations: starter(false, `
			9008390101346||Infektiöse Erreger
			9008390101353||Mineralölhaltige Stoffe
			9008390101360||Schwermetallhaltige Stoffe
			9008390101377||Halogenhaltige Kohlenwasserstoffe
			9008390101384||Halogenfreie Kohlenwasserstoffe
			9008390101391||Sonstige anorganische gefährliche Stoffe
			9008390101407||Sonstige organische gefährliche Stoffe`),
	}
}

func starter(hazardous bool, rows string) *List {
	var entries []Entry
	for row := range strings.Lines(strings.TrimSpace(rows)) {
		cells := strings.Split(strings.TrimSpace(row), "|")
		entries = append(entries, Entry{Code: cells[0], Key: cells[1], Name: cells[2], Hazardous: hazardous})
	}
	return newList(entries)
}
