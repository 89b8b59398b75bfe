"""Short invented notices on one event: its announcement, its K, and what may follow."""

from avviso_parser import parse_text
from tests.support.corpus import DEMO
from tests.support.results import put_into

ID = "2021/7412"
RIGHTS = DEMO.read_text("utf-8")
CITING = "Con riferimento all'Avviso n. 7412 dell'11 marzo 2021, "


def later(number, text, subject="COMUNICAZIONE", company="FONDERIE D'ALTAVILLA", day="12 Marzo 2021", market="Idem"):
    return (
        f"AVVISO n.{number}\t{day}\t{market}\nMittente del comunicato : Borsa Italiana\n"
        f"Societa' oggetto dell'Avviso : {company}\nOggetto : {subject}\nTesto del comunicato\nSi veda allegato.\n"
        f"Disposizioni della Borsa\n{text}\n"
    )


def k_notice(number, k="0,857143", lead=CITING, ex="15 marzo 2021", company="Fonderie d'Altavilla", **cover):
    text = f"{lead}il coefficiente K per le opzioni su azioni {company} è pari a {k}, con efficacia {ex}."
    return later(number, text, "IDEM: COEFFICIENTE K", company.upper(), **cover)


POSTPONED = later(7420, f"{CITING}l'intervento di rettifica è rinviato a data da destinarsi.")
CANCELLED = later(7421, f"{CITING}l'intervento di rettifica è annullato.")
MOVED = later(7430, f"{CITING}l'intervento è posticipato alla chiusura delle negoziazioni del 19 marzo 2021.")
CORRECTED = later(7416, f"{CITING}il prezzo di sottoscrizione è di 1,40 euro anziché 1,50 euro.")
CONFIRMED = later(7417, f"{CITING}la condizione sospensiva si è avverata.")
UNCLEAR = later(7418, "Per Fonderie d'Altavilla il consiglio tornerà a riunirsi.", company="BORSA ITALIANA")
NEW_STRIKES = later(7419, "Dal 15 marzo 2021 sono quotati gli strike 3,60 e 3,80.", "IDEM: NUOVI PREZZI DI ESERCIZIO")


def put(archive, *texts):
    """In this process, which is much quicker than `ingest`."""
    for text in texts:
        put_into(archive, parse_text(text), text.encode())


DAY = "2021-03-12"
INSTRUMENTS = "name,ticker,isin\nFonderie d'Altavilla,FDA,IT0009990026\nOlio Maggio,OLM,\n"
BOOK = """account,underlying,code,type,expiry,strike,lot,quantity
HOUSE,FDA,FDA1F2.80,call,2021-06-18,2.80,1000,15
CL-1,FDA,FDA1F2.80,call,2021-06-18,2.80,1000,-15
CL-1,IT0009990026,FDA1R3.20,put,2021-06-18,3.20,1000,4
HOUSE,OLM,OLM1F9,call,2021-06-18,9,500,7
"""
