package walls

import (
	"regexp"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// role is what a layer or a stroke is taken for.
type role uint8

const (
	unknown role = iota // the name says nothing
	other               // part of the building or its contents, but no obstacle
	note                // dimensions, text, grids and frames; also whatever the user leaves out
	wall
	window
	door
	opening // doors and windows together
	column
)

// anyOf builds a pattern for a name that has been through fold. A word matches anywhere in the name,
// except that < ties it to the start of a word and > to the end.
func anyOf(list string) pattern {
	alternatives := strings.NewReplacer("<", " ", ">", " ", "_", " ").Replace(strings.Join(strings.Fields(list), "|"))
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(norm.NFC.String(alternatives)) })
}

// pattern is compiled when first used, to keep it out of every command's start-up.
type pattern func() *regexp.Regexp

func (p pattern) MatchString(name string) bool { return p().MatchString(name) }

// The lists cover English and the AIA layer codes, German, French, Spanish, Portuguese, Italian, Dutch, the Nordic
// languages, Polish, Czech, Hungarian, Romanian, Turkish, Greek, Russian, Chinese, Japanese, Korean and a few more.
var (
	wallWords = anyOf(`wall <partition <prtn> <masonry <wand> wand> waende <wande <wanden mauer <mur> <murs> <muro <muri> <muratur <muret <muur <muren>
		<cloison <voile <pared <parete <pareti <tabique <tramezz <alvenaria <divisori <vagg vagg> <vegg vegg> <vaeg <væg <seina <scian <stena> <steny> <zdi> <zdivo <prick
		<fal> <falak> <perete <pereti <zid> <ziduri <zidovi <duvar <dinding <tuong> τοιχ стен стін перегород 墙 牆 壁 벽 جدار جدران حائط קיר`)
	windowWords = anyOf(`window <win> <wind> <wndw <glaz <glas <curtain <curtwall <cwmg> <storefront <crystal <cristal fenster <fenetre <vitr <ventana <vidrio <janela <vidro
		<finestr <vetr <raam <ramen> <fonster <vindu <ikkuna <okno> <okna> <ablak <fereastr <ferestre <pencere <jendela παραθυρ окн окон вікн витраж 窗 窓 幕墙 幕牆 玻璃 창 نوافذ חלון`)
	doorWords = anyOf(`<door doors <tur> <turen> <tuer <porte> <portes> <porta> <portas> <puerta <deur <dorr <dør <ovi> <ovet> <drzwi <dvere <ajto <usa> <usi> <kapi <kapı <pintu
		πορτ двер 门 門 扉 ドア 문 ابواب דלת`)
	openingWords = anyOf(`<opening <opng> offnung <ouverture <menuiserie <carpinteria <abertura <esquadria <infiss <serrament <kozijn <stolarka <otvor проем 建具`)
	columnWords  = anyOf(`<column <cols> <colu> <col> <pillar <pilar <pilastr <poteau stutze <stuetze <kolom <slup <sloup <kolon колонн 柱 기둥`)

	// These overrule all the lists above: A-WALL-DIMS is no wall.
	noteWords = anyOf(`<dim> <dims> <dimension <anno <text <txt> <note <label <tag> <tags> <iden> <grid <axis <axes> <title <ttlb> <border <sheet> <legend <defpoints <viewport <symb
		bemass beschrift <achse <cota <cotes> <quote> <eje> <ejes> <testo <testi> размер текст <оси> 标注 標註 文字 编号 轴 图框 寸法 치수`)
	otherWords = anyOf(`<furn <fixt <equip <eqpm> <case> <casework <cabinet <sanit <plumb <pfix> <elec <lights> <lighting <lite> <outlet <hvac <pipe <roof <ceil <clng> <rcp>
		<rail <hral> <beam <joist <truss <header <head> <lintel <footer <footing <found <fndn> <stem> <slab <footprint <overhead <ovhd> <above <below <hidden <demo <remov
		<elev> <elevation <tile <paving <flooring <tree <plants> <planting <landscap <topo <contour <road <fence <retaining <hatch <patt <poche <fill>
		mobel schraff abbruch fundament <meuble <toit <hachur <mueble <techo <cubierta <arred <tetto <retin <proiezion <projection <proyecc
		мебел штрих кровл демонт 家具 填充 洁具 屋顶 梁 拆 가구`)

	// These count only where nothing else does: a light wall and a stair's wall are walls.
	otherIfAloneWords = anyOf(`<light> <duct <stair <strs> <plant> <parking <dach <treppe <mobili <escal <scala> <scale> лестниц 楼梯 階段`)

	// These may be walls, or as well beams and slabs, so the layer's shape has a say.
	structureWords = anyOf(`<structur <struct> <shell <core> <facade <envelope <exterior <perimeter <bearing tragwerk rohbau fassade <estructur <estrutur <struttur <fachada
		<porteur конструк фасад 结构`)

	// Materials that a wall layer's name may give, under the catalogue's names.
	materialWords = []struct {
		material string
		pattern  pattern
	}{
		{"block", anyOf(`<block> <blockwork <cmu> 砌块`)},
		{"concrete", anyOf(`<concret <conc> <rc> beton <hormigon <calcestruzzo бетон 混凝土 砼 剪力`)},
		{"brick", anyOf(`<brick ziegel <brique <ladrillo <tijolo <matton <laterizi <baksteen кирпич 砖`)},
		{"plasterboard", anyOf(`<drywall <plasterboard <gyp <stud> <gips trockenbau <placo <pladur <cartongesso гипс <гкл> 石膏`)},
		{"wood", anyOf(`<wood <timber holz <bois> <madera <legno`)},
	}
)

// fold reduces a name to lower-case words without accents, each between spaces.
// The prefix that an external reference adds is a file's name, and is dropped.
func fold(name string) string {
	if at := strings.LastIndex(name, "$0$"); at >= 0 {
		name = name[at+3:]
	}
	name = name[strings.LastIndexByte(name, '|')+1:]
	folded := []rune{' '}
	previous := ' '
	for _, r := range norm.NFD.String(name) {
		switch {
		case unicode.Is(unicode.Mn, r):
			continue
		case !unicode.IsLetter(r):
			r = ' '
		case unicode.IsUpper(r) && unicode.IsLower(previous):
			folded = append(folded, ' ')
		}
		folded, previous = append(folded, unicode.ToLower(r)), r
	}
	return norm.NFC.String(string(append(folded, ' ')))
}

// roleOfName guesses from the name of a layer or a block.
func roleOfName(name string) role {
	name = fold(name)
	isDoor := doorWords.MatchString(strings.NewReplacer("outdoor", "", "indoor", "").Replace(name))
	isWindow := windowWords.MatchString(name)
	switch {
	case noteWords.MatchString(strings.ReplaceAll(name, "textur", "")):
		return note
	case otherWords.MatchString(name):
		return other
	case isDoor && isWindow, !isDoor && !isWindow && openingWords.MatchString(name):
		return opening
	case isDoor:
		return door
	case isWindow:
		return window
	case wallWords.MatchString(name):
		return wall
	case columnWords.MatchString(name):
		return column
	case otherIfAloneWords.MatchString(name):
		return other
	}
	return unknown
}

func materialOfName(name string) string {
	name = fold(name)
	for _, m := range materialWords {
		if m.pattern.MatchString(name) {
			return m.material
		}
	}
	return ""
}
