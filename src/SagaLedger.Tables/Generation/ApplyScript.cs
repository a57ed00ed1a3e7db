using SagaLedger.Tables.Definitions;
using static SagaLedger.Tables.Generation.Quoting;

namespace SagaLedger.Tables.Generation;

/// <summary>
/// The whole script. It decides inside the database what is needed, so the same text serves the command line, a
/// migration and psql. Comments mark what is ours: a table's holds its shape, and each part's names its table.
/// </summary>
internal static class ApplyScript
{
    public const string Beginning = """
        do $$ begin perform pg_advisory_xact_lock(hashtext('sagaledger tables')); end $$;
        set local standard_conforming_strings = on;
        """;

    public static string For(IReadOnlyList<TableDefinition> definitions)
    {
        var tables = definitions.Select(table => new TableSql(table)).ToList();

        // Foreign keys come last, since one may refer to a table further down the file.
        return string.Join("\n\n", [
            Beginning,
            .. tables.Select(sql => Block(sql, Apply(sql))),
            .. tables.Select(sql => Block(sql, ForeignKeys(sql))),
        ]) + "\n";
    }

    private static string Block(TableSql sql, string statements) => "do " + Body($"""
        declare
            _old jsonb;
            _new jsonb;
            _name text;
            _kind text;
            _kept text[];
        begin
            {statements.Indent()}
        exception when others then
            raise exception '% (%): %', {Text(sql.Definition.Path)}, {Text(sql.Table)}, sqlerrm
                using errcode = sqlstate;
        end
        """) + ";";

    private static string Apply(TableSql sql)
    {
        List<Part> parts = [.. GuardParts.Of(sql), .. ViewParts.Of(sql), .. EventParts.Of(sql)];
        var mark = sql.Mark;
        var everything = string.Concat(parts.Select(part => part.Create)) + TableChanges.Of(sql, "");
        var shape = Text(TableChanges.ShapeOf(sql.Definition, Internal("", "", everything).Trim('_')));
        string[] schemas = sql.Definition.HasApi ? [sql.Definition.Schema, "api"] : [sql.Definition.Schema];
        var wanted = $"array[{string.Join(", ", parts.Select(ObjectId))}]";
        var created = parts.Select(part => $"{part.Create}\ncomment on {part.Kind} {part.Identity} is {mark};");

        return $$"""
            _new := {{shape}};
            if to_regclass({{Text(sql.Table)}}) is not null then
                _name := obj_description({{Text(sql.Table)}}::regclass, 'pg_class');
                if _name is null or _name not like '{"sagaledger":%' then
                    raise exception 'a table of this name exists, and is not a ledger table';
                end if;
                _old := _name;
            end if;

            if _old = _new and array_position({{wanted}}, null) is null then
                return;
            end if;

            {{string.Join("\n", schemas.Select(PrepareSchema))}}

            {{string.Join("\n", parts.Select(part => RequireOurs(part, mark)))}}

            {{NoteViewSettings(mark)}}

            {{DropParts(mark, $"objoid <> all(array_remove({wanted}, null))")}}

            {{TableChanges.Of(sql, DropParts(mark, "found_part.type = 'view'"))}}

            {{string.Join("\n\n", created)}}

            foreach _name in array _kept loop
                begin
                    execute _name;
                exception when undefined_table or undefined_column then
                    null;
                end;
            end loop;

            comment on table {{sql.Table}} is {{shape}};
            """;
    }

    private static string ObjectId(Part part) =>
        $"to_{(part.Kind == "function" ? "regprocedure" : "regclass")}({Text(part.Identity)})::oid";

    // Purging a bucket drops its whole schema.
    private static string PrepareSchema(string schema) => $"""
        if to_regnamespace({Text(Name(schema))}) is null then
            create schema {Name(schema)};
        elsif to_regclass({Text(Name(schema, "sagaledger_migrations"))}) is not null then
            raise exception 'the schema % belongs to SagaLedger itself', {Text(schema)};
        end if;
        """;

    private static string RequireOurs(Part part, string mark) => $"""
        if {ObjectId(part)} is not null
            and obj_description({ObjectId(part)}, '{(part.Kind == "function" ? "pg_proc" : "pg_class")}')
                is distinct from {mark} then
            raise exception 'the name % belongs to something else', {Text(part.Identity)};
        end if;
        """;

    // A view that is made again would lose these. They become statements, which fail only if it is gone for good.
    private static string NoteViewSettings(string mark) => $"""
        _kept := array(
            select statement from pg_description d join pg_class c on c.oid = d.objoid and c.relkind = 'v', lateral (
                select format('alter view %s owner to %s', c.oid::regclass, c.relowner::regrole)
                union all
                select format('alter view %s set (%s)', c.oid::regclass, array_to_string(c.reloptions, ', '))
                where c.reloptions is not null
                union all
                select format('grant %s%s on %s to %s%s', privilege_type, columns, c.oid::regclass,
                    case grantee when 0 then 'public' else grantee::regrole::text end,
                    case when is_grantable then ' with grant option' end)
                from (select c.relacl, ''
                      union all
                      select attacl, format(' (%I)', attname) from pg_attribute where attrelid = c.oid) acls (acl, columns),
                    aclexplode(acl)
                where grantee <> c.relowner) settings (statement)
            where d.description = {mark});
        """;

    // Only a trigger's function takes anything with it: its trigger. A view that others depend on stays, and says so.
    private static string DropParts(string mark, string condition) => $"""
        for _kind, _name in
            select found_part.type, found_part.identity || case
                when exists (select from pg_trigger where tgfoid = objoid) then ' cascade' else '' end
            from pg_description, pg_identify_object(classoid, objoid, 0) found_part
            where description = {mark} and {condition}
        loop
            execute format('drop %s %s', _kind, _name);
        end loop;
        """;

    private static string ForeignKeys(TableSql sql)
    {
        var keys = (
            from column in sql.Definition.Columns
            where column.References is not null
            let target = $"{Name(column.References![0], column.References[1])} ({Name(column.References[2])})"
            let clause = $"foreign key ({Name(column.Name)}) references {target}"
            select (Name: Internal("ledger", "key", clause), Clause: clause)).ToList();

        var constraints = $"from pg_constraint where conrelid = {Text(sql.Table)}::regclass";
        return string.Join("\n", keys.Select(key => $"""
            if not exists (select {constraints} and conname = {Text(key.Name)}) then
                alter table {sql.Table} add constraint {Name(key.Name)} {key.Clause};
            end if;
            """).Prepend($"""
            for _name in
                select conname {constraints}
                and starts_with(conname, '_ledger_key_') and conname <> all({Texts(keys.Select(key => key.Name))})
            loop
                execute format('alter table %s drop constraint %I', {Text(sql.Table)}, _name);
            end loop;
            """));
    }
}
