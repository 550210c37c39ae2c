"""The words of opening hours, in the languages whose headers are known."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from ptptw.text.cells import folded

HOLIDAY = 7  # counted as an eighth weekday


class Word(NamedTuple):
    """`kind` is a key of `_KINDS`, or "d" with the `numbers` of days from Monday, or "m" with that of a month."""

    kind: str
    numbers: tuple[int, ...] = ()


# After the days and the months, each language lists these, set apart by "|". A "_" is a space.
_KINDS = (
    Word("d", (0, 1, 2, 3, 4, 5, 6)),
    Word("d", (0, 1, 2, 3, 4)),
    Word("d", (5, 6)),
    Word("d", (HOLIDAY,)),
    Word("c"),  # closed
    Word("x"),  # except
    Word("a"),  # always
    Word("f"),  # from
    Word("-"),  # to
    Word(","),  # and
    Word("l"),  # last entry
    Word(""),  # says nothing
)
# Where two languages could read a cell, the earlier wins.
LANGUAGES = {
    "English": """monday/m tuesday wednesday/weds/w thursday friday/f saturday sunday
        | january february march april may june july august september october november december
        | daily every_day everyday all_week 7_days_a_week 7_days otherwise other_days rest_of_the_year rest_of_year
        | weekdays weekday workdays | weekends weekend
        | ph holidays holiday public_holidays public_holiday bank_holidays
        | closed off shut temporarily_closed permanently_closed lunch_break closed_for_lunch | except excluding not
        | 24/7 24/24 24x7 24_hours 24_hrs 24hrs 24_h 24h 24_hours_a_day always all_day any_time anytime
        | from after | to till til until through thru before by | and | last_entry last_admission last_entrance
        | open opens on every only hours the of in all_year year_round free_access""",
    "German": """montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag
        | januar/jänner februar märz/mrz april mai juni juli august september oktober november dezember
        | täglich tägl tgl jeden_tag sonst | wochentags | wochenende wochenenden
        | feiertag feiertage feiertags feiertagen
        | geschlossen geschl ruhetag ruhetage zu mittagspause | außer | 24_stunden 24_std rund_um_die_uhr immer
        ganztägig durchgehend_geöffnet
        | von ab vom | bis | und u sowie | letzter_einlass | geöffnet offen am an im nur ganzjährig frei_zugänglich""",
    "French": """lundi mardi mercredi jeudi vendredi samedi dimanche
        | janvier février mars avril mai juin juillet août septembre octobre novembre décembre
        | tous_les_jours tlj 7j/7 7/7 | en_semaine | week-end week-ends | jours_fériés fériés férié
        | fermé fermée fermeture | sauf | 24h/24 | de du dès à_partir_de | à au jusqu'à | et puis | dernière_entrée
        | ouvert ouverte le les en d toute_l'année accès_libre""",
    "Spanish": """lunes/l martes miércoles/x jueves/j viernes/v sábado/s domingo/d
        | enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
        | todos_los_días diario diariamente a_diario | laborables entre_semana | fines_de_semana fin_de_semana
        | festivos feriados | cerrado cerrada cierra | excepto salvo menos | 24_horas | de desde del | a al hasta | y
        | última_entrada | abierto abierta el los las la horas acceso_libre""",
    "Italian": """lunedì martedì mercoledì giovedì venerdì sabato domenica
        | gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
        | tutti_i_giorni ogni_giorno | | fine_settimana | festivi | chiuso chiusa chiusura | tranne eccetto escluso
        | 24_ore sempre | da dal dalle | a al alla alle | e | ultimo_ingresso | aperto aperta il la ore
        accesso_libero""",
    "Portuguese": """segunda/2a terça/3a quarta/4a quinta/5a sexta/6a sábado domingo
        | janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
        | todos_os_dias diariamente | dias_úteis | fins_de_semana fim_de_semana | feriados feriado
        | fechado fechada fecha encerrado encerrada encerra | exceto excepto | 24_horas | de das da desde | a às ao até
        | e | última_entrada | aberto aberta aos nas horas acesso_livre""",
    "Dutch": """maandag dinsdag woensdag donderdag vrijdag zaterdag zondag
        | januari februari maart/mrt april mei juni juli augustus september oktober november december
        | dagelijks elke_dag | werkdagen | | feestdagen | gesloten dicht | behalve | 24_uur | van vanaf
        | tot t/m tm tot_en_met | en | | geopend op uur""",
    "Swedish": """måndag tisdag onsdag torsdag/tors fredag lördag söndag
        | januari februari mars april maj juni juli augusti september oktober november december
        | dagligen alla_dagar | vardagar | helger | helgdagar | stängt | utom | dygnet_runt | från | till | och | |
        öppet kl""",
    "Danish or Norwegian": """mandag tirsdag onsdag torsdag fredag lørdag søndag
        | januar februar marts/mars april maj/mai juni juli august september oktober november december/desember
        | dagligt daglig alle_dage alle_dager | hverdage hverdager | | helligdage helligdager | lukket stengt
        | undtagen unntatt | | fra | til | og | | åben åbent åpent kl""",
    "Polish": """poniedziałek/pn/poniedziałki/poniedziałku wtorek/wtorki/wtorku środa/środy czwartek/czwartki/czwartku
        piątek/pt/piątki/piątku sobota/sb/soboty niedziela/nd/ndz/niedziele/niedzieli
        | styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień
        | codziennie | | weekendy | święta | nieczynne zamknięte | oprócz | całodobowo | od | do | i | | czynne w we
        godz""",
    "Czech": """pondělí úterý středa čtvrtek pátek sobota neděle
        | leden únor březen duben květen červen červenec srpen září říjen listopad prosinec
        | denně | | víkend | svátky | zavřeno | kromě mimo | nonstop | od | do až | a | | otevřeno v ve hod""",
    "Turkish": """pazartesi/pzt salı çarşamba perşembe cuma/cum cumartesi/cmt pazar/paz
        | ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık
        | her_gün | hafta_içi | hafta_sonu | | kapalı hariç | | 24_saat | | | ve | | açık günleri günü""",
    "Indonesian": """senin selasa rabu kamis jumat/jum'at sabtu minggu
        | januari februari maret april mei juni juli agustus september oktober november desember
        | setiap_hari | hari_kerja | akhir_pekan | hari_libur | tutup libur | kecuali | 24_jam | dari | sampai hingga
        s/d
        | dan | | buka hari pukul jam wib wita wit""",
    "Vietnamese": """thứ_hai/thứ_2/t2 thứ_ba/thứ_3/t3 thứ_tư/thứ_4/t4 thứ_năm/thứ_5/t5 thứ_sáu/thứ_6/t6
        thứ_bảy/thứ_7/t7 chủ_nhật/cn |
        | hàng_ngày hằng_ngày mỗi_ngày | | cuối_tuần | ngày_lễ | đóng_cửa nghỉ | trừ | cả_ngày | từ | đến | và | |
        mở_cửa""",
    "Russian": """понедельник/пн/понедельника вторник/вторника среда/среды/среду четверг/чт/четверга
        пятница/пт/пятницы/пятницу суббота/сб/субботы/субботу воскресенье/вс/воскресенья
        | январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
        | ежедневно без_выходных | будни | | праздники | выходной закрыто перерыв | кроме | круглосуточно | с со | до по
        | и | | открыто в""",
    "Chinese": """周一/週一/星期一 周二/週二/星期二 周三/週三/星期三 周四/週四/星期四 周五/週五/星期五 周六/週六/星期六
        周日/週日/星期日/星期天 | 1月 2月 3月 4月 5月 6月 7月 8月 9月 10月 11月 12月
        | 每天 每日 | 工作日 | 周末 | 节假日 | 闭馆 休息 关闭 公休 休館 不开放 除外 | | 全天 24小时 | | 至 到 | 和 及 |
        | 开放 营业 全年 每""",
    "Japanese": """月曜日/月曜/月 火曜日/火曜/火 水曜日/水曜/水 木曜日/木曜/木 金曜日/金曜/金 土曜日/土曜/土
        日曜日/日曜/日
        | 1月 2月 3月 4月 5月 6月 7月 8月 9月 10月 11月 12月
        | 毎日 年中無休 無休 | 平日 | 週末 | 祝日 祝 | 定休日 定休 休館日 休館 休業 休み | | 24時間 | | から | と | |
        営業 毎週 まで""",
    "Korean": """월요일/월 화요일/화 수요일/수 목요일/목 금요일/금 토요일/토 일요일/일 | 1월 2월 3월 4월 5월 6월 7월 8월
        9월 10월 11월 12월
        | 매일 연중무휴 | 평일 | 주말 | 공휴일 | 휴무 휴관 휴무일 정기휴무 | | 24시간 | | | | | 영업 매주""",
}


@cache
def words_in(language: str) -> dict[str, Word]:
    """Folded, with abbreviations. English words mix into every language, but its own come first."""
    days, _, *lists = _parts(language)
    words = {} if language == "English" else dict(words_in("English"))
    words |= {name: Word("m", (number,)) for name, number in months_in(language).items()}
    words |= {name: Word("d", (number,)) for name, number in _abbreviated(days, 2).items()}
    return words | {name.replace("_", " "): word for word, names in zip(_KINDS, lists, strict=True) for name in names}


@cache
def months_in(language: str) -> dict[str, int]:
    return _abbreviated(_parts(language)[1], 3)


@cache
def weekdays_in(language: str) -> dict[str, int]:
    """With abbreviations, and without spaces."""
    return {name.replace(" ", ""): number for name, number in _abbreviated(_parts(language)[0], 2).items()}


@cache
def full_weekdays() -> dict[str, int]:
    """Those that can be nothing else: whole names in any language, and Mon to Sun."""
    days = [enumerate(_parts(language)[0]) for language in LANGUAGES]
    whole = {forms.split("/")[0].replace("_", ""): number for each in days for number, forms in each}
    return whole | {name: number for name, number in weekdays_in("English").items() if len(name) > 2}


def _parts(language: str) -> list[list[str]]:
    return [part.split() for part in folded(LANGUAGES[language]).split("|")]


def _abbreviated(names: list[str], shortest: int) -> dict[str, int]:
    """Each name, its plural, and every beginning of it that no other shares."""
    owners, listed = defaultdict(set), dict[str, int]()
    for number, forms in enumerate(names):
        whole, *others = forms.replace("_", " ").split("/")
        listed |= dict.fromkeys((whole, whole + "s", *others), number)
        if whole.isalpha() and whole[0] < "\u1100":  # scripts of whole syllables have their own short forms
            for length in range(shortest, len(whole)):
                owners[whole[:length]].add(number)
    return {start: numbers.pop() for start, numbers in owners.items() if len(numbers) == 1} | listed
