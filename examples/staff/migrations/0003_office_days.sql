CREATE TABLE office_days (
    employee_id INTEGER NOT NULL REFERENCES employees ON DELETE CASCADE,
    day TEXT NOT NULL,
    PRIMARY KEY (employee_id, day)
);
