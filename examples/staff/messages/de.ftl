language = Sprache
back = Zurück zum Verzeichnis

## Logging in

log-in = Anmelden
    .refused = Der Name oder das Passwort ist falsch.
username = Benutzername
password = Passwort
log-out = Abmelden
logged-out = Sie sind abgemeldet.

## The directory

directory = Verzeichnis
departments = Abteilungen
everyone = Alle
add-employee = Person hinzufügen
search = Suchen
    .text = Name oder E-Mail
    .from = Eingestellt ab
    .to = Eingestellt bis
hired = Eingestellt
edit = Bearbeiten
    .whom = { $name } bearbeiten
nobody = Zu dieser Suche passt niemand.
people = { $count ->
    [one] 1 Person
   *[other] { $count } Personen
}
pages = Seiten
    .previous = Zurück
    .next = Weiter

## The form

new-employee = Neue Person
name = Name
email = E-Mail
department = Abteilung
hired-on = Eingestellt am
office-days = Tage im Büro
monday = Montag
tuesday = Dienstag
wednesday = Mittwoch
thursday = Donnerstag
friday = Freitag
photo = Foto
    .hint = PNG, JPEG oder WebP, bis 2 MiB.
    .again = Bitte wählen Sie das Foto noch einmal.
save = Speichern
cancel = Abbrechen
saved = { $name } wurde gespeichert.
not-saved = Nichts wurde gespeichert. Bitte korrigieren Sie die markierten Felder.
removed-meanwhile = Diese Person wurde inzwischen entfernt. Beim Speichern wird sie neu angelegt.
no-such-employee = es gibt keine Person mit der Nummer { $id }
    .title = Person nicht gefunden

## Faults, by their code

-date = muss ein Datum ab 1900 sein, etwa 2030-12-31
-line = muss eine Zeile mit 1 bis 80 Zeichen sein

fault-required = muss ausgefüllt werden
fault-type = { $field ->
    [hired_on] { -date }
    [from] { -date }
    [to] { -date }
   *[other] hat nicht die erwartete Form
}
    .integer = muss eine ganze Zahl sein
    .integer-between = muss eine ganze Zahl von { $min } bis { $max } sein
    .choice = muss einer dieser Werte sein: { $choices }
fault-length = hat nicht die erlaubte Länge
    .max = darf höchstens { $max } Zeichen haben
fault-range = liegt außerhalb des Erlaubten
    .min = muss mindestens { $min } sein
    .between = muss zwischen { $min } und { $max } liegen
fault-pattern = muss zum Muster { $pattern } passen
fault-email = muss eine E-Mail-Adresse sein
fault-one-line = muss eine Zeile ohne Steuerzeichen sein
fault-taken = gehört schon einer anderen Person
fault-photo-size = darf höchstens 2 MiB groß sein
fault-photo-type = muss ein PNG-, JPEG- oder WebP-Bild sein
# garde's custom rules have no code of their own.
fault-invalid = { $field ->
    [name] { -line }
    [department] { -line }
    [to] darf nicht vor dem Anfang liegen
   *[other] ist ungültig
}

## The library's problems, by their status

problem-400 = die Anfrage kann nicht gelesen werden
    .title = Ungültige Anfrage
problem-401 = dafür ist eine gültige Anmeldung nötig
    .title = Nicht angemeldet
problem-403 = das ist Ihnen nicht erlaubt
    .title = Kein Zugriff
problem-404 = unter dieser Adresse gibt es nichts
    .title = Nicht gefunden
problem-405 = diese Adresse nimmt diese Methode nicht an
    .title = Methode nicht erlaubt
problem-413 = die Anfrage ist zu groß
    .title = Zu groß
problem-429 = bitte warten Sie einen Moment, bevor Sie es wieder versuchen
    .title = Zu viele Anfragen
problem-500 = auf dem Server ist etwas schiefgegangen
    .title = Serverfehler
