package syntax

import (
	"cmp"
	"slices"
	"strings"
)

// An operator is a symbol in one position, with its range of precedence.
type operator struct {
	name      string
	low, high int
	chains    bool // a op b op c needs no parentheses
}

// A symbol is an operator or a mark of punctuation, whichever way it is spelt.
type symbol struct {
	name                   string
	prefix, infix, postfix *operator
}

// An operatorRow lists symbols of one precedence. Each entry holds the spellings
// of one symbol, with the canonical one first.
type operatorRow struct {
	low, high int
	chains    bool
	symbols   []string
}

// The precedences are those of SANY. It gives SUBSET, UNION and DOMAIN a higher one
// than Specifying Systems does, and specs rely on that in SUBSET S \ {{}}.
var prefixOperators = []operatorRow{
	{4, 4, false, []string{`~ \lnot \neg ¬`}},
	{4, 15, false, []string{`[] □`, `<> ◇`, `ENABLED`, `UNCHANGED`}},
	{10, 13, false, []string{`SUBSET`, `UNION`, `DOMAIN`}},
	{12, 12, false, []string{`-.`}},
}

var infixOperators = []operatorRow{
	{1, 1, false, []string{`=> ⇒ ⟹`}},
	{2, 2, false, []string{`<=> \equiv ≡ ⇔ ⟺`, `~> ↝ ⇝`, `-+-> ⇸ ⥅`}},
	{3, 3, true, []string{`/\ \land ∧`, `\/ \lor ∨`}},
	{5, 5, false, []string{
		`=`, `# /= ≠`, `<`, `>`, `<= =< \leq ≤`, `>= \geq ≥`, `\in ∈`, `\notin ∉`,
		`:= ≔`, `::= ⩴`, `|- ⊢`, `|= ⊨`, `-| ⊣`, `=| ⫤`,
		`\approx ≈`, `\asymp ≍`, `\cong ≅`, `\doteq ≐`, `\gg ≫`, `\ll ≪`,
		`\prec ≺`, `\succ ≻`, `\preceq ⪯`, `\succeq ⪰`, `\propto ∝`, `\sim ∼`, `\simeq ≃`,
		`\sqsubset ⊏`, `\sqsupset ⊐`, `\sqsubseteq ⊑`, `\sqsupseteq ⊒`,
		`\subset ⊂`, `\supset ⊃`, `\subseteq ⊆`, `\supseteq ⊇`,
	}},
	{5, 14, true, []string{`\cdot ⋅`}},
	{6, 6, true, []string{`@@`}},
	{7, 7, false, []string{`:>`, `<:`}},
	{8, 8, false, []string{`\`}},
	{8, 8, true, []string{`\cap \intersect ∩`, `\cup \union ∪`}},
	{9, 9, false, []string{`.. ‥`, `... …`}},
	{9, 13, false, []string{`!! ‼`}},
	{9, 13, true, []string{`##`, `$`, `$$`, `?? ⁇`, `\sqcap ⊓`, `\sqcup ⊔`, `\uplus ⊎`}},
	{9, 14, false, []string{`\wr ≀`}},
	{10, 10, true, []string{`+`, `++`, `(+) \oplus ⊕`}},
	{10, 11, false, []string{`%`}},
	{10, 11, true, []string{`%%`, `|`, `|| ‖`}},
	{10, 13, true, []string{`\X \times ×`}},
	{11, 11, true, []string{`-`, `--`, `(-) \ominus ⊖`}},
	{13, 13, false, []string{`/`, `//`, `\div ÷`, `(/) \oslash ⊘`}},
	{13, 13, true, []string{
		`*`, `**`, `&`, `&&`, `(.) \odot ⊙`, `(\X) \otimes ⊗`,
		`\o \circ ∘`, `\bigcirc ◯`, `\bullet ●`, `\star ⋆`,
	}},
	{14, 14, false, []string{`^`, `^^`}},
}

var postfixOperators = []operatorRow{
	{15, 15, false, []string{`'`, `^+ ⁺`, `^*`, `^#`}},
}

var punctuation = []string{
	`(`, `)`, `[`, `]`, `]_`, `{`, `}`, `<< ⟨ 〈`, `>> ⟩ 〉`, `>>_ ⟩_ 〉_`,
	`,`, `:`, `:: ∷`, `.`, `!`, `@`, `_`, `== ≜`, `<- ← ⟵`, `-> → ⟶`, `|-> ↦ ⟼`,
	`\A \forall ∀`, `\E \exists ∃`, `\AA`, `\EE`,
}

const keywords = `ACTION ASSUME ASSUMPTION AXIOM BY CASE CHOOSE CONSTANT CONSTANTS COROLLARY
	DEF DEFINE DEFS ELSE EXCEPT EXTENDS HAVE HIDE IF IN INSTANCE LAMBDA LEMMA LET LOCAL MODULE
	NEW OBVIOUS OMITTED ONLY OTHER PICK PROOF PROPOSITION PROVE QED RECURSIVE STATE SUFFICES
	TAKE TEMPORAL THEN THEOREM USE VARIABLE VARIABLES WITH WITNESS`

// symbols holds every symbol and keyword under each of its spellings.
var symbols = indexSymbols()

// spellings lists the keys of symbols by their first byte, longest first.
var spellings = indexSpellings()

func indexSymbols() map[string]*symbol {
	index := map[string]*symbol{}
	add := func(synonyms string) *symbol {
		all := strings.Fields(synonyms)
		added := &symbol{name: all[0]}
		for _, spelling := range all {
			index[spelling] = added
		}
		return added
	}
	addRows := func(rows []operatorRow, set func(*symbol, *operator)) {
		for _, row := range rows {
			for _, synonyms := range row.symbols {
				added := add(synonyms)
				set(added, &operator{added.name, row.low, row.high, row.chains})
			}
		}
	}
	addRows(prefixOperators, func(s *symbol, op *operator) { s.prefix = op })
	addRows(infixOperators, func(s *symbol, op *operator) { s.infix = op })
	addRows(postfixOperators, func(s *symbol, op *operator) { s.postfix = op })
	index["-"].prefix = index["-."].prefix
	for _, synonyms := range slices.Concat(punctuation, strings.Fields(keywords)) {
		add(synonyms)
	}
	return index
}

func indexSpellings() (index [256][]string) {
	for spelling := range symbols {
		index[spelling[0]] = append(index[spelling[0]], spelling)
	}
	for _, list := range index {
		slices.SortFunc(list, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	}
	return index
}
