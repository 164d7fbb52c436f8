CREATE TABLE employees (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    email TEXT NOT NULL UNIQUE COLLATE NOCASE,
    department TEXT NOT NULL,
    hired_on TEXT NOT NULL,
    phone TEXT NOT NULL DEFAULT '',
    -- In lower case for searching: SQLite's own lower() knows only ASCII.
    search_text TEXT NOT NULL
);

CREATE TABLE photos (
    employee_id INTEGER PRIMARY KEY REFERENCES employees ON DELETE CASCADE,
    media_type TEXT NOT NULL,
    content BLOB NOT NULL
);

-- AUTOINCREMENT, so that a deleted user's tokens never name a new user.
CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    username TEXT NOT NULL UNIQUE,
    password_hash TEXT NOT NULL,
    employee_id INTEGER REFERENCES employees ON DELETE SET NULL
);

CREATE TABLE roles (name TEXT PRIMARY KEY NOT NULL);

CREATE TABLE permissions (name TEXT PRIMARY KEY NOT NULL);

CREATE TABLE user_roles (
    user_id INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    role TEXT NOT NULL REFERENCES roles ON DELETE CASCADE,
    PRIMARY KEY (user_id, role)
);

CREATE TABLE role_permissions (
    role TEXT NOT NULL REFERENCES roles ON DELETE CASCADE,
    permission TEXT NOT NULL REFERENCES permissions ON DELETE CASCADE,
    PRIMARY KEY (role, permission)
);

CREATE TABLE url_rules (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    method TEXT,
    pattern TEXT NOT NULL,
    permission TEXT NOT NULL REFERENCES permissions
);

CREATE TABLE audit (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ')),
    caller TEXT,
    method TEXT NOT NULL,
    route TEXT,
    record INTEGER,
    status INTEGER NOT NULL
);

-- Times are microseconds since 1970.
CREATE TABLE revoked_tokens (id TEXT PRIMARY KEY NOT NULL, expires INTEGER NOT NULL);

CREATE TABLE revoked_subjects (subject TEXT PRIMARY KEY NOT NULL, cutoff INTEGER NOT NULL);

CREATE TABLE secrets (name TEXT PRIMARY KEY NOT NULL, value TEXT NOT NULL);
