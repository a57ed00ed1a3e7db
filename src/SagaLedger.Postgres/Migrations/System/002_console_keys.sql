-- The keys that protect the console's cookies and forms. All nodes share them, so a session works on any.
create table console_keys (
    id  integer generated always as identity primary key,
    xml text not null
);
