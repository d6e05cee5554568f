package timestamp

// regions matches the start of a zone's name in the tz database. Its offset
// depends on rules that change, so it counts as uncertain.
const regions = `(?:Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)`

// zoneOffsets has the abbreviations that follow a time in logs.
var zoneOffsets = map[string]string{
	"UTC": "Z", "UT": "Z", "GMT": "Z",

	"WET": "Z", "WEST": "+01:00", "BST": "+01:00", "CET": "+01:00", "CEST": "+02:00",
	"MET": "+01:00", "MEST": "+02:00", "MEZ": "+01:00", "MESZ": "+02:00",
	"EET": "+02:00", "EEST": "+03:00", "MSK": "+03:00", "TRT": "+03:00",

	"WAT": "+01:00", "CAT": "+02:00", "SAST": "+02:00", "EAT": "+03:00",

	"IDT": "+03:00", "IRST": "+03:30", "GST": "+04:00", "PKT": "+05:00", "IST": "+05:30", "NPT": "+05:45",
	"ICT": "+07:00", "WIB": "+07:00", "WITA": "+08:00", "WIT": "+09:00",
	"HKT": "+08:00", "SGT": "+08:00", "MYT": "+08:00", "PHT": "+08:00", "JST": "+09:00", "KST": "+09:00",

	"AWST": "+08:00", "ACST": "+09:30", "ACDT": "+10:30", "AEST": "+10:00", "AEDT": "+11:00",
	"NZST": "+12:00", "NZDT": "+13:00", "SST": "-11:00", "HST": "-10:00", "HDT": "-09:00",

	"AKST": "-09:00", "AKDT": "-08:00", "PST": "-08:00", "PDT": "-07:00", "MST": "-07:00", "MDT": "-06:00",
	"CST": "-06:00", "CDT": "-05:00", "EST": "-05:00", "EDT": "-04:00", "AST": "-04:00", "ADT": "-03:00",
	"NST": "-03:30", "NDT": "-02:30",

	"COT": "-05:00", "PET": "-05:00", "VET": "-04:00", "CLT": "-04:00", "CLST": "-03:00",
	"ART": "-03:00", "BRT": "-03:00", "BRST": "-02:00", "UYT": "-03:00",
}

// ambiguousZones are in wide use for several offsets. Beside the other half of
// its year, given here, each has the offset in zoneOffsets.
var ambiguousZones = map[string]string{"CST": "CDT", "AST": "ADT", "BST": "GMT", "IST": "", "GST": "", "SST": ""}
