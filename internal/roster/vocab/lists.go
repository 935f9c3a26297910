package vocab

// This file holds every word that the reader recognizes, and no logic. An entry
// of anyOf or ranked is a regular expression that must match the whole text; one
// of anyWord may match any whole words in it.

// Headings of fields. They match in lower case, without spaces or punctuation.

// knownHeadings need no columns option, and neither does a field's own name. "Job
// title" and "Mobile" are not here, because they often stand beside the real column.
var knownHeadings = map[string][]string{
	Email:                  {"Email address", "Work email", "Mail"},
	FirstName:              {"Given name", "Forename", "First"},
	MiddleName:             {"Middle", "Middle initial"},
	LastName:               {"Surname", "Family name", "Last"},
	Suffix1:                {"Suffix"},
	Phone:                  {"Phone", "Phone no", "Work phone", "Telephone", "Telephone number", "Tel"},
	Role:                   {"Role"},
	Level:                  {"Access level", "User level", "Permission level"},
	"npi_number":           {"NPI", "NPI no", "Provider NPI"},
	"can_manage_studies":   {"Manage studies", "Manages studies"},
	"has_dashboard_access": {"Dashboard access", "Dashboard"},
	"can_create_reports":   {"Create reports", "Creates reports"},
}

// usualDateHeadings need no columns option either. A list may have several, and the first counts.
var usualDateHeadings = map[string][]pattern{
	StartDate: ranked(`(employee|employment)?startdate`, `(employee)?(hiredate|dateofhire|datehired)`),
	EndDate: ranked(
		`(employee|employment)?(term(ination)?date|dateoftermination|dateterminated)`,
		`separationdate|dateofseparation|leavingdate|dateofleaving`,
		`(employment)?enddate`,
	),
}

const (
	someone = `employee|worker|staff|provider|physician|clinician|practitioner|locum|contractor|associate`
	owner   = `(` + someone + `|user|profile|person|legal|legalname|name)*`
	work    = `(work|business|company|office|corporate|primarywork)`
	number  = `(number|no)?`
)

// likelyHeadings are what exports call a field, best first. They only find the
// header and feed suggestions. No permission is here, so none is ever guessed.
var likelyHeadings = map[string][]pattern{
	Email: ranked(
		`.*`+work+`e?mail(address)?|e?mail(address)?`+work,
		owner+`(primary)?(e?mail|smtp)(address|id|primary)?`,
		`userprincipalname|upn`,
		owner+`(login|username|signinname)`,
		`.*e?mail.*`,
	),
	FirstName:  ranked(owner+`(first|given|fore|f)(name)?(legal)?`, `preferred(name)?firstname`),
	MiddleName: ranked(owner + `(middle(name|initial)?(legal)?|mi)`),
	LastName:   ranked(owner+`((last|family|sur|l)(name)?|sn)(legal)?`, `preferred(name)?lastname`),
	FullName: ranked(
		`(`+someone+`)?((full|legal|fulllegal|payroll)name.*|name(last.*first.*)?)`,
		`worker|employee|staffmember|person|provider|locum|lastnamefirstname|lastfirst|displayname|preferredname|user`,
	),
	PreferredName: ranked(owner + `(preferred(name)?(first|given)?name|nickname|knownas|goesby)`),
	Suffix1:       ranked(owner + `(generation)?suffix`),
	Phone: ranked(
		`.*`+work+`(tele)?phone`+number+`|phone(number)?`+work,
		owner+`(primary)?(tele)?phones?`+number+`|businessphones`,
	),
	Role: ranked(
		owner+`(primary|current)?(job|position)(title|profile)(description|name)?`,
		owner+`(business|work)?title`,
		owner+`(primary)?(job|position|role|jobrole|designation|occupation|profession|jobcode)(description|name)?`,
	),
	"npi_number": ranked(`(individual|provider)?npi` + number + `|nationalprovider(id|identifier)`),
}

// idHeadings are what exports call an employee ID, best first. A # counts as "no".
var idHeadings = ranked(
	`(user|profile)?(employee|empl?|ee|worker|staff|associate|person|personnel)(id|number|no|num|nbr|code)`,
	`(file|payroll)(id|number|no)`,
	`(user|object|unique)?id|objectguid`,
)

// permissionHeadings may mean a permission in other words.
var permissionHeadings = map[string]pattern{
	"can_manage_studies":   anyPart(`manag.*stud`, `stud.*manag`),
	"has_dashboard_access": anyPart(`dashboard`),
	"can_create_reports":   anyPart(`creat.*report`, `report.*creat`, `canreport`),
	Level:                  anyOf(`(is)?admin(istrator)?`),
}

var (
	// IsAboutSomeoneElse matches a heading about another person or a spare address, such as "Manager email".
	IsAboutSomeoneElse = inHeading(anyPart(
		`manager`, `supervisor`, `reportsto`, `emergency`, `spouse`, `recovery`, `alternate`, `second`, `proxy`, `^new`, `usage`, `approver`,
	))
	// IsPersonal matches a heading such as "Home email".
	IsPersonal = inHeading(anyPart(`personal`, `home`))
	// notATypo makes "Clinic Code" or "Provider No" a heading of its own.
	notATypo = anyPart(`(code|no|id|type|date|zone|label|rate|note|notes)$`)
)

// Headings about employment. A heading's subject is what remains without these
// words, so "Employee Status Code" is a status, and "Marital status" is not.
var (
	fillerWords = anyOf(
		`employees?`, `employment`, `empl?`, `ee`, `worker`, `staff`, `user`, `account`, `position`, `job`, `work`, `hr`, `assignment`, `contract`,
		`person`, `member`, `profile`, `okta`, `ad`, `directory`, `sign`, `signin`, `in`, `login`, `current(ly)?`, `still`, `is`, `has`, `of`, `the`,
		`on`, `at`, `code`, `desc(ription)?`, `type`, `company`, `clinic`, `practice`, `most`, `recent`, `latest`, `actual`, `effective`,
	)
	dateWords = anyOf(`date`, `dt`, `day`, `time`, `stamp`, `timestamp`)
	// joinedFiller finds the subject of a heading without word breaks, such as EMPLOYEESTATUS.
	joinedFiller = anyPart(`^(?:account|employee|employment|empl?|position|user|is)(status|active|enabled|disabled|term|end|start|hire)`)
)

const (
	bound = `(access|booked|booking|contract|assignment|valid|effective|employed)?`
	until = bound + `(until|through|thru|to)(date)?`
)

// dateTopics are tried on a column that has a date word in its heading, or dates in its cells.
var dateTopics = []topicRule{
	{topic: Ended, subject: anyOf(
		`end(s|ed)?`, `term(ed|inated|ination)?`, `separation`, `leaving`, `leave`, `left`, `exit`, `departure`, `resignation`, `dismissal`,
		`lastday`, `lastwork(ed|ing)`, `(soft)?deletion`, `deleted`, `deactivat(ed|ion)`, `inactive`, `offboarding`,
	), heading: anyOf(`(employee)?(last|final)((work)?day(of)?(work|employment)?|date(of)?employment)`)},
	{topic: Ended, heading: anyPart(`^accountexpir`, `^contractexpir`, `^`+until+`$`), needsDates: true},
	{topic: Effective, heading: anyOf(
		`(employment|employee|job|position|status|record|change|event|action)*(date)?(effective|eff|asof|validfrom)(start|begin|from|asof|on)?(date|dt)?`,
		`(status|record|change|event|action|transaction)*(date|changed)`, `(last)?(updated|modified|changed)(date|on|at)?`, `dateof(change|event|action)`,
		`(dateof)?(last|latest)?(employment|employee|job|position)?status(last)?(start|begin|since|from|changed?|updated?)(date|dt|on)?`,
	)},
	{topic: Started, subject: anyOf(`start(s|ed)?`, `hired?`, `originalhire`, `joining`, `joined`)},
	{topic: Started, heading: anyOf(bound+`from(date)?`, `first(work(ing)?)?day((of)?work)?`), needsDates: true},
	{topic: Rehired, subject: anyOf(`rehired?`, `lasthire`)},
}

var (
	// IsLastWorked matches a heading such as "Last Day Worked". That is a leaver's end date, but anyone else's latest shift.
	IsLastWorked = inHeading(anyPart(`last.*(day|work)`))
	// SaysWorked is false for "Last day", which is more often an end date.
	SaysWorked = inHeading(anyPart(`worked`))
	// IsUntil matches a heading such as "Booked until".
	IsUntil = inHeading(anyOf(until))
	// MayBeAboutALeave matches a heading of end dates that does not say what ends.
	MayBeAboutALeave = inHeading(anyOf(`(leave|end|until|through|thru|to)(date)?`))
	// IsEffectiveDate matches the heading of the day from which a row applies, and not "Last modified".
	IsEffectiveDate = inHeading(anyPart(`eff`, `validfrom`))
	// IsAccountExpiry matches a heading such as AccountExpirationDate.
	IsAccountExpiry = inHeading(anyPart(`^accountexpir`))
	// IsAboutEmployment matches a heading such as "Payroll status", and not "Pager status".
	IsAboutEmployment = inHeading(anyPart(
		`payroll`, `employ`, `personnel`, `staffing`, `workforce`, `roster`, `lifecycle`, `hire`, `hiring`, `associate`, `colleague`, `teammate`, `hris`, `hcm`,
		`besch(ä|ae?)ftig`, `arbeit`, `anstellung`, `personalstatus`, `dienst`, `medewerker`, `anst(ä|a)llning`, `emple[ao]`, `emprega`, `laboral`, `funcion`,
	))
	// IsAboutAContract matches the heading of a status that can end while the person stays.
	IsAboutAContract = inHeading(anyPart(`contract`, `assignment`))
	// IsAboutAnAccount matches a heading such as accountEnabled.
	IsAboutAnAccount = inHeading(anyPart(`account`, `enabled`, `allowed`, `signin`, `login`, `okta`, `directory`))
	// IsBlankForLeavers matches the heading of Workday's status, which is empty for someone who has left.
	IsBlankForLeavers = inHeading(anyOf(`activestatus`))
	// groupFiller ends a heading over other headings, as in "Termination details".
	groupFiller = anyPart(`(?i) ?\b(details?|info(rmation)?|data|dates)$`)
	subheading  = anyOf(`date`, `end`, `until`)
)

// textTopics are tried on the other columns. The first match counts.
var textTopics = []topicRule{
	{topic: StatusText, subject: anyOf(`status`), heading: anyOf(`(employment|employee|account|user|lifecycle|role)state`)},
	{topic: ActiveFlag, subject: anyOf(`(active|enabled|employed|here|working|allowed|activeinactive)(status|flag)?`), heading: anyOf(`current(employee)?`)},
	{topic: LeaverFlag, subject: anyOf(
		`(terminated|termed|termination|left|leaver|former|inactive|disabled|deactivated|suspended|archived|deleted|blocked|blockcredential)(status|flag)?`,
	)},
	{topic: AccountControl, heading: anyOf(`useraccountcontrol`)},
	{topic: Note, heading: anyOf(`notes?`, `comments?`, `remarks?`, `description`)},
	{topic: Unrelated, heading: anyPart(
		`marital`, `tax`, `filing`, `flsa`, `veteran`, `military`, `mfa`, `2sv`, `factor`, `auth`, `licen`, `credential`, `cert`, `vaccin`, `benefit`,
		`insur`, `visa`, `citizen`, `student`, `disabilit`, `invit`, `sync`, `mail`, `password`, `union`, `training`, `badge`, `parking`, `background`,
		`spouse`, `dependent`, `manager`, `supervisor`, `leave(status|type)`, `previous`, `prior`, `reason`, `date`,
	)},
	{topic: OtherStatus, heading: anyPart(`status`)},
}

// Statuses and notes. They match in lower case, with single spaces for punctuation.

const (
	gone = `(terminated|termed|resigned|dismissed|deceased|deprovisioned|offboarded|leaver|departed|discharged|laid off|fired|quit|` +
		`(former|ex|past) (employee|staff)|no longer (employed|here|works here|with us))`
	left  = `left( the| our)?( company| clinic| practice| employment| org\w+| voluntarily)?`
	leave = `(leave|loa|fmla|sabbatical|[mp]aternity|disability)`
	month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`
	since = `( (on|in|as of|effective))?( (` + month + `|\d+))*`

	terms = `employee|staff|full ?time|part ?time|ft|pt|prn|per diem|regular|permanent|temporary|temp|seasonal|casual|` +
		`contract|contractor|fixed term|locum|intern|probation|probationary|salaried|salary|hourly|(non ?)?exempt`

	who      = `((she|he|they|employee|was|has|have|is|been) )*`
	employer = `(us|(the |our |this )?(company|clinic|practice|hospital|employment|service|org\w+))`
)

var (
	saysGone = anyWord(gone, `retired`, `retiree`, `separated`, `former`, `ended`, `exited`,
		`^(termination|gone|ex)$`, `^term( d| (in)?vol.*)?$`, `(has )?`+left+since+`$`)
	saysDisabled = anyWord(`inactive`, `(not|non|in|no longer) (active|employed|enabled|current|working|hired)`,
		`disabled`, `deactivated`, `suspended`, `blocked`, `archived`, `deleted`, `removed`)
	saysAway   = anyWord(leave, `vacation`, `notice`, `leaving`, `locked`, `lockout`, `recovery`, `password`, `provisioned`)
	saysActive = anyWord(`active`, `enabled`, `employed`, `current`, `working`, `allowed`, `(re)?hired`)
	saysNotYet = anyWord(`not yet`, `never`, `pre`, `future`, `pending`, `to be`, `will be`, `formerly`, `previously`, `was`, `semi`)
	// onlyTerms matches a status that has nothing but these words.
	onlyTerms = anyOf(`((a|active|enabled|employed|current|currently|working|allowed|hired|rehired|` + terms + `)( |$))+`)

	// statusCodes count only in a column that has an A, because T can also mean true or temporary.
	statusCodes = map[string]Meaning{"a": Current, "l": Away, "t": Left, "i": Left}

	// These are nothing but the fact and a date, unlike "left a message".
	textSaysGone = anyOf(gone + since)
	noteSaysGone = anyOf(gone+since, `retired`+since, left+since)

	// clauseSaysGone is one part of a longer note, which says more than the fact.
	clauseSaysGone = anyOf(
		who+`((in)?voluntar(il)?y )?(terminated|termed|resigned|dismissed|deceased|died|passed away|let go|laid off|fired|offboarded)( .*)?`,
		who+`(`+gone+`|retired|separated|left `+employer+`|`+left+`)( from `+employer+`)?`+since+
			`( (for|due|because|after|without|last|to (join|work|take|pursue))( .*)?)?`,
		`(.* )?no longer (employed|here|with|at|an employee|on staff|work(s|ing)? (here|at|for))( .*)?`,
		`(.* )?(no longer work(s|ing)?( with `+employer+`)?|not (with `+employer+`|here) any ?more)`+since,
		`(.* )?((do not|not eligible for|ineligible for|no) rehire|last day was)( .*)?`,
		`((her|his|their) )?(last|final) (work(ing)? )?day( worked| of (work|employment))?( is| will be)?`+since,
		`(term( d)?|termination|separation|resignation)( date)?( on| as of| eff\w*)? (`+month+`|\d\d?|\d{4} \d\d?) \d+( .*)?`,
		`(employment|contract) (ended|terminated)( .*)?`,
	)
	// clauseIsHarmless ends only a part of the job, or a part of the day.
	clauseIsHarmless = anyOf(
		who+`(no longer (work(s|ing)? )?(at|with|for)|resigned from) the (\w+ ){1,2}`+
			`(site|location|campus|office|wing|floor|desk|unit|team|department|dept|shift|committee|board)`+since,
		who+`no longer (work(s|ing)? )?at the (north|south|east|west|main|downtown)( \w+)?`+since,
		who+`no longer here (on )?(\w+days|nights|weekends|mornings|afternoons|evenings)`,
		who+`left for (an? |the |her |his )?(lunch|break|day|night|weekend|meeting|appointment|conference|training|vacation|holidays?|`+
			`(\w+ )?`+leave+`)( (at|on|in|until) .*)?`+since,
	)
	// clauseSaysBack undoes the clauses before it. "Laptop returned" and "cannot be rehired" do not.
	clauseSaysBack = anyOf(
		`(.* \d+ )?(later |since )?`+who+`(re ?hired|reinstated|came back|returned (to work|(in )?(`+month+` )?\d{4}$))`+since+`( as .*)?`,
		`((resignation|termination|notice|later|was) )*rescinded`+since,
	)
	// clauseNamesAnother makes the rest of its sentence about someone else, unlike "replaced by Bo".
	clauseNamesAnother = anyOf(`(hired (as|to) |temp\w* )?` + who +
		`((cover(s|ing)?|replacement|backfill) for|replac(es?|ing)|backfill(s|ing)) .*|replaced \w+`)

	// groupOfLeavers is in a heading inside a list, besides the words for a status.
	groupOfLeavers = anyWord(`leavers`, `terminations`, `terms`, `departures`, `separations`, `resignations`, `retirees`, `alumni`,
		`^(past|previous|ex|old|left)`, `no longer`, `off (the )?payroll`, `ehemalige`, `ausgeschiedene?`)
	plainGroup = anyOf(
		`((former|past|previous|ex|future|retired|separated|terminated|termed|resigned|departed|inactive|disabled) ` +
			`(staff|employees?|workers|users|people|personnel|hires)|` +
			`terminated|termed|resigned|retired|inactive|leavers|terminations|departures|separations|retirees|no longer (employed|here|with us))` +
			since + `( do not .*)?`,
	)

	// IsLeave matches a status for a leave of absence.
	IsLeave = inWords(anyWord(leave, `^l$`))
	// IsTerms matches a status that gives only someone's hours or contract, such as "Full-time".
	IsTerms = inWords(anyOf(`((` + terms + `)( |$))+`))
	// IsCount matches a cell such as "(2)", "2 employees" or "Count: 2".
	IsCount = inWords(anyOf(
		`\d+( (rows?|records?|employees?|people|persons?|staff|workers?|users?|total))?`, `(\w+ )?((sub)?total|(head)?count)( \w+)?( \d+)?`,
	))
	// IsFooter matches the first cell of a report's total or closing line.
	IsFooter = inWords(anyPart(
		`^(grand |report |sub ?)?(totals?|count)\b`, `^\d+ (rows|records|employees|people)\b`,
		`^(report )?(generated|printed|run (on|by|date)|page \d+ of|confidential|end of report)\b`,
	))
	// IsLeaversSheet matches the name of a sheet such as "Former staff".
	IsLeaversSheet = inWords(anyPart(`\b(leaver|left|former|term|inactive|old|archive|past)`))

	// SaysNoData matches what a report prints in place of its rows.
	SaysNoData = inWords(anyWord(
		`(no|0|zero) (matching )?(data|records?|rows?|results?|employees|entries|items|matches)( (was|were|is))?( (found|returned|available|selected|to \w+|match\w*|for)|$)`,
		`nothing (found|to (report|display|show))`, `(report|list) is empty`,
	))

	byline = anyPart(`^(\w+ )?(\w+ by|generated|exported|contact)\b`)
)

// systems are tried in order. A mark matches in lower case, without spaces.
var systems = []system{
	{ // Okta
		anyOf(`user\.status`, `(de)?provisioned`, `locked_out`, `password_expired`, `staged`),
		[]string{"ACTIVE", "PROVISIONED", "LOCKED_OUT", "PASSWORD_EXPIRED", "RECOVERY", "STAGED", "SUSPENDED", "DEPROVISIONED"},
	},
	{anyOf(`status\[readonly\]`), []string{"Active", "Suspended", "Archived"}},                  // Google Workspace
	{anyOf(`positionstatus`), []string{"Active", "Leave", "Terminated", "Retired", "Deceased"}}, // ADP
	{anyOf(`employee#`), []string{"Active", "Inactive"}},                                        // BambooHR
	{anyOf(`useraccountcontrol`), []string{"512", "514", "66048", "66050"}},                     // Active Directory
	{anyOf(`a`), []string{"A", "L", "T"}},                                                       // payroll codes
	{anyOf(`true`, `false`), []string{"True", "False"}},
	{anyOf(`yes`, `no`), []string{"Yes", "No"}},
	{anyOf(`y`, `n`), []string{"Y", "N"}},
	{anyOf(`1`, `0`), []string{"1", "0"}},
}

// Other cells.

var (
	yesWords = []string{"yes", "y", "true", "1", "x", "✓", "✔"}
	noWords  = []string{"no", "n", "false", "0"}

	// placeholders are what databases and people write for "no value".
	placeholders = []string{"null", "n/a", "n.a", `n\a`, `\n`, "none", "nmn", "nmi", "tbd", "unknown", "undefined",
		"blank", "empty", "not applicable", "not set"}
	// placeholderNames are real names too.
	placeholderNames = []string{"null", "blank", "na", "none"}
	// noDate is what databases write for "no date".
	noDate = anyOf(
		`(?i)never`, `0+([-/.]0+)*`, `(0001|1601|1753|1899|1900)[-/.]\d\d?[-/.]\d\d?`, `\d\d?[-/.]\d\d?[-/.](0001|1600|1601|1753|1899|1900)`,
		`(4712|9999)[-/.]12[-/.]31|(12[-/.]31|31[-/. ](12|dec))[-/. ](4712|9999)`, // the end of time in Oracle and SAP
		`1970-01-01`, `0?1[-/.]0?1[-/.]1970`, `(12[-/.]31|31[-/. ](12|dec))[-/. ]99`,
	)

	// taxID matches an SSN, an ITIN or an EIN, with or without its dashes or a mask.
	taxID = anyOf(`[\dXx*#]{3}[- .]?[\dXx*#]{2}[- .]?\d{4}`, `\d\d-\d{7}`, `\d{3}[- ]\d{3}[- ]\d{3}`)

	// formulaError matches #REF! and #NAME? in any language, and the ##### of a column that was too narrow.
	formulaError = anyOf(`#N/A`, `#NV`, `#N/[DB]`, `#[¡¿]?[\p{Lu}/0_]+[!?]`, `#{3,}`, `Err:\d{3}`)
)

// Parts of a whole name. They match without dots.
var (
	honorifics = anyOf(`(?i)dr`, `mr`, `mrs`, `ms`, `mx`, `miss`, `prof`, `doctor`)
	particles  = anyOf(`(?i)d[aeiu]`, `de[ln]`, `della`, `der`, `d[ao]s`, `la`, `van`, `von`, `ter`, `bin`, `ibn`, `al`, `el`, `st`)
	suffixes   = anyOf(
		`(?i)jr`, `sr`, `ii`, `iii`, `iv`, `esq`,
		// Physicians and degrees
		`md`, `mbbs`, `mbchb`, `phd`, `pharmd`, `psyd`, `dds`, `dmd`, `dpm`, `dpt`, `mba`, `mph`, `mha`, `mhs`, `msc`, `bsc`, `ms`, `bs`, `mpas`, `mspas`,
		`fac[cprs]`, `fache`, `faap`, `fsir`, `frc[prs]c?`, `dabr`,
		// Nurses and assistants
		`rn`, `rnc`, `lpn`, `lvn`, `a[ds]n`, `bsn`, `msn`, `dnp`, `np`, `[acfpw]np`, `ag(ac|pc)?np`, `acnp`, `pmhnp`, `aprn`, `arnp`,
		`crnp`, `crna`, `cnm`, `cns`, `crn`, `ccrn`, `ocn`, `pac`, `pa-c`, `np-c`, `cna`, `c?cma`, `rma`,
		// Imaging and other professions
		`a?rrt`, `rt`, `rtr`, `bsrt`, `rra`, `rpa`, `cnmt`, `nmtcb`, `a?rdms`, `rdcs`, `rvt`, `mrso`, `ciip`, `cra`, `cpht`, `rph`,
		`pt`, `ot`, `otr`, `rd`, `rdn`, `slp`, `mlt`, `mls`, `ascp`, `lcsw`, `msw`, `cpc`, `rhi[at]`, `emt`,
		`ccc-(slp|a)`, `cnor`, `faan`, `cpa`, `ches`, `drph`, `msed`, `(?-i:AuD|EdD|MEd)`,
	)
	// SaysNoPreferredName matches an answer that could be nobody's name, unlike "No" or "Same".
	SaysNoPreferredName = inWords(anyOf(`(the )?same as (my )?(first|legal|given)( name)?`, `no (preference|preferred name|nickname)`))
	// notAName is what people answer when a form asks for a preferred name that they do not have.
	notAName = anyOf(
		`(the )?same( .*)?`, `as (above|before|legal|listed)( .*)?`, `ditto`, `yes`, `no`, `y`, `n`, `x`, `true`, `false`, `nil`, `nope`, `tba`, `tbc`,
		`(no|not|none|see|use|prefers?|please|goes by|call me) .*`, `(.* )?(nick)?name`, `legal`, `any`, `either`, `declined?`,
		`(.* )?(she|he|they|ze|xe) (her|hers|him|his|them|they|she|he|zir|hir|xem)( .*)?`, `they`, `them`, `her`, `him`,
	)
	// suffixesOrNames are suffixes only in capitals: Do, Ma and Ba are names.
	suffixesOrNames = anyOf(`DO`, `PA`, `MA`, `BA`, `OD`, `AUD`, `EDD`, `MED`)
)
