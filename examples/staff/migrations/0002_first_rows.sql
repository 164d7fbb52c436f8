INSERT INTO roles VALUES ('admin'), ('viewer');

INSERT INTO permissions VALUES
    ('list_employee'), ('read_employee'), ('create_employee'), ('update_employee'),
    ('delete_employee'), ('export_employee'), ('read_audit'), ('edit_rules');

INSERT INTO role_permissions SELECT 'admin', name FROM permissions;
INSERT INTO role_permissions VALUES ('viewer', 'list_employee');

INSERT INTO url_rules (method, pattern, permission) VALUES ('GET', '/api/departments', 'list_employee');

-- Invented sample data.
INSERT INTO employees (name, email, department, hired_on, search_text)
SELECT column1, column2, column3, column4, lower(column1 || char(10) || column2) FROM (VALUES
    ('Alder Sample', 'alder@example.com', 'Engineering', '2019-03-04'),
    ('Birch Example', 'birch@example.com', 'Support', '2020-11-16'),
    ('Cedar Placeholder', 'cedar@example.com', 'Engineering', '2021-06-01'),
    ('Hazel Specimen', 'hazel@example.com', 'Finance', '2023-01-09'),
    ('Rowan Mockup', 'rowan@example.com', 'Support', '2024-09-23')
);
