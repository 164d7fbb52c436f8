language = Language
back = Back to the directory

## Logging in

log-in = Log in
    .refused = The name or the password is wrong.
username = Username
password = Password
log-out = Log out
logged-out = You are logged out.

## The directory

directory = Directory
departments = Departments
everyone = Everyone
add-employee = Add employee
search = Search
    .text = Name or email
    .from = Hired from
    .to = Hired until
hired = Hired
edit = Edit
    .whom = Edit { $name }
nobody = Nobody matches this search.
people = { $count ->
    [one] 1 person
   *[other] { $count } people
}
pages = Pages
    .previous = Previous
    .next = Next

## The form

new-employee = New employee
name = Name
email = Email
department = Department
hired-on = Hired on
office-days = Days in the office
monday = Monday
tuesday = Tuesday
wednesday = Wednesday
thursday = Thursday
friday = Friday
photo = Photo
    .hint = PNG, JPEG or WebP, up to 2 MiB.
    .again = Please choose the photo again.
save = Save
cancel = Cancel
saved = Saved { $name }.
not-saved = Nothing was saved. Please correct the marked fields.
removed-meanwhile = This employee was removed meanwhile. Saving adds them anew.
no-such-employee = there is no employee { $id }
    .title = No such employee

## Faults. All others have the library's words, or their rule's.

fault-email = not a valid email address
