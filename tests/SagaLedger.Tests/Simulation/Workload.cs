namespace SagaLedger.Tests.Simulation;

/// <summary>Random requests on a few accounts, so that they collide often.</summary>
internal sealed class Workload(Random random, MemoryDatabase database, NaiveLedger model)
{
    /// <summary>An account that only an intruder changes, and only ever to something stricter.</summary>
    public const string Target = "target";

    private static readonly Policy[] Policies =
        [
        Policy.NoOverdraft, Policy.Capped(-40), Policy.OnRequest, new(PolicyType.UncappedOverdraft), Policy.Capped(-5),
        Policy.Capped(-3) with { Floors = [new(new(Usd), -60)] },
    ];

    private static readonly string[] Users = ["a", "b", "c", "d"];

    private readonly List<Write> repeatable = [];
    private readonly List<(string Id, int Movements)> holds = [];
    private readonly List<(string Id, int Movements)> paid = [];
    private readonly List<(Write[] Writes, SubmissionMode Mode)> queue = [];
    private int delivered;
    private int count;

    public static IEnumerable<OpenAccount> Openings =>
        [.. Users.Zip(Policies, Opening), Opening("world", Policy.External), Opening(Target, Policy.Capped(-200))];

    public (Write[] Writes, SubmissionMode Mode) Next()
    {
        // A broker delivers again whatever it has not heard acknowledged: all that follows some point of its queue.
        if (delivered == queue.Count && queue.Count > 0 && OneIn(12))
            delivered -= random.Next(1, Math.Min(queue.Count, 4) + 1);
        if (delivered < queue.Count && queue[delivered++] is var (writes, mode))
            return (Array.ConvertAll(writes, Again), mode);

        var next = NextNew();
        if (next.Mode != SubmissionMode.DryRun && Array.TrueForAll(next.Writes, write => write.IsRepeatable))
        {
            queue.Add(next);
            delivered++;
        }

        return next;
    }

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private (Write[] Writes, SubmissionMode Mode) NextNew() => random.Next(100) switch
    {
        < 5 =>
            ([.. Enumerable.Range(0, random.Next(2, 5)).Select(_ => NewTransaction(OneIn(3)))], SubmissionMode.Atomic),
        < 9 => ([NewTransaction(isKeyed: true), NewHold(), new(NewChange(), NewId())], SubmissionMode.Atomic),
        < 12 => ([NewTransaction(isKeyed: false)], SubmissionMode.DryRun),
        < 30 => ([.. Enumerable.Range(0, random.Next(2, 6)).Select(_ => NextWrite())], SubmissionMode.Independent),
        _ => ([NextWrite()], SubmissionMode.Independent),
    };

    private Write NextWrite()
    {
        var write = random.Next(100) switch
        {
            < 14 when repeatable.Count > 0 => Again(Pick(repeatable)),
            < 20 => NewScript(),
            < 22 => new(new DefineBook(new("book", OneIn(2) ? [new(Usd)] : [new(Usd), new("EUR/2")], [])), NewId()),
            < 23 => new(new ClosePeriod(DateTime.UnixEpoch.AddDays(random.Next(4))), NewId()),
            < 27 => new(NewLimitChange(), NewId()),
            < 34 when paid.Count > 0 => NewRefund(),
            < 46 => NewPayment(),
            < 55 => NewHold(),
            < 76 when holds.Count > 0 => NewSettlement(),
            < 83 => NewTransaction(isKeyed: OneIn(2)),
            < 90 =>
                new(
                    new RevertTransaction(
                        Math.Max(1, model.Transactions.Count + 1 - random.Next(6)), Mark(), Force: OneIn(4)),
                    OneIn(
                    2) ? NewId() : null),
            _ => new(NewChange(), NewId()),
        };

        if (write.IsRepeatable)
            repeatable.Add(write);

        return write;
    }

    private static Write Again(Write write) => new(write.Request, write.Key);

    private bool OneIn(int chances) => random.Next(chances) == 0;

    private string NewId() => $"id-{++count}";

    private string NewOrReusedId() => (OneIn(25) && repeatable.Count > 0 ? Pick(repeatable).Key : null) ?? NewId();

    // It tells which request a log entry came from, also when there is no key.
    private Metadata Mark() => Metadata.Of("mark", $"{++count}");

    private Write NewTransaction(bool isKeyed) =>
        new(new CreateTransaction(NewTerms(isOurs: false), Force: OneIn(4)), isKeyed ? NewId() : null);

    private Write NewScript()
    {
        const string sweep = """
            vars { account $from account $to monetary $cap }
            send [USD/2 *] (source = max $cap from $from destination = $to)
            """;
        var from = Pick(Users);
        var variables = new Dictionary<string, string>
        {
            ["from"] = from,
            ["to"] = Pick([.. Users.Where(user => user != from)]),
            ["cap"] = $"{Usd} {random.Next(1, 30)}",
        };
        return new(new SubmitTransfer(new([], Mark()), Script: new(sweep, Metadata.From(variables))), NewId());
    }

    private Write NewPayment()
    {
        var (terms, id) = (NewTerms(isOurs: true), NewOrReusedId());
        if (id == $"id-{count}")
            paid.Add((id, terms.Movements.Length));

        return new(new SubmitTransfer(terms), id);
    }

    private Write NewRefund()
    {
        var (id, movements) = paid[^random.Next(1, Math.Min(paid.Count, 4) + 1)];
        var terms = new TransferTerms([], Mark(), RefundOf: id);
        return new(new SubmitTransfer(terms, RefundAmounts: OneIn(3) ? null : SomeAmounts(movements, 8)), NewId());
    }

    private ImmutableArray<Amount> SomeAmounts(int count, int below) =>
        [.. Enumerable.Range(0, count).Select(i => (Amount)random.Next(i == 0 ? 1 : 0, below))];

    private Write NewHold()
    {
        var (terms, id) = (NewTerms(isOurs: true), NewId());
        holds.Add((id, terms.Movements.Length));
        paid.Add(holds[^1]);
        return new(new SubmitTransfer(terms, new HoldOptions(OneIn(2) ? null : random.Next(1, 4))), id);
    }

    private Write NewSettlement()
    {
        var (id, movements) = holds[^random.Next(1, Math.Min(holds.Count, 4) + 1)];
        var message = OneIn(2) ? NewId() : null;
        return new(random.Next(18) switch
        {
            < 2 => new CaptureHold(id, MessageId: message),
            < 4 => new CaptureHold(id, SomeAmounts(movements, 12), message),
            < 10 =>
                new CaptureHold(
                    id, OneIn(5) ? null : SomeAmounts(movements, 6), CaptureId: NewId(), KeepsRest: !OneIn(5)),
            < 13 => new AdjustHold(id, NewId(), SomeAmounts(movements, Pick(6, 40))),
            < 14 => new AdjustHold(id, NewId(), ExpiresInSeconds: random.Next(1, 4)),
            < 16 => new VoidHold(id, message),
            _ => new ExpireHold(id),
        });
    }

    private ChangeAccount NewChange() => random.Next(20) switch
    {
        < 3 => new(new(Pick(Users)), AccountAction.Freeze),
        < 13 => new(new(Pick(Users)), AccountAction.Unfreeze),
        < 14 => new(new(Pick(Users)), AccountAction.Close),
        < 16 => new(new(Pick(Users)), AccountAction.Update, new(Assets: new(OneIn(2) ? [] : [new(Usd)]))),
        _ => new(new(Pick(Users)), AccountAction.Update, new(Pick(Policies))),
    };

    // Limits are in dollars, which every account may use.
    private WriteRequest NewLimitChange()
    {
        var (name, direction) = (Pick("first", "second"), Pick(Direction.Out, Direction.Out, Direction.In));
        Limit limit = random.Next(8) switch
        {
            0 => new(name, new(Usd), MaxBalance: random.Next(20, 120)),
            1 => new(name, new(Usd), direction, Window.Transfer, MaxAmount: 25),
            < 5 =>
                new(name, new(Usd), direction, Window.Lifetime, MaxAmount: random.Next(40, 200), MaxCount: Pick(4, 20)),
            _ => new(
                name, new(Usd), direction, RollingSeconds: 3, MaxAmount: random.Next(20, 80), MaxCount: Pick(2, 20)),
        };
        return random.Next(10) switch
        {
            < 1 => new DeleteLimit(name),
            < 2 => new ChangeAccount(new(Pick(Users)), AccountAction.Update, new(RemovedLimits: [name])),
            < 5 => new ChangeAccount(new(Pick(Users)), AccountAction.Update, new(Limits: [limit])),
            _ => new SetLimit(limit with { Covers = new([Pick(Users), Pick(Users), Pick(Users)], Metadata.Empty) }),
        };
    }

    private TransferTerms NewTerms(bool isOurs)
    {
        var pinned = isOurs && OneIn(8) ? database.Account(Pick(Users)) : null;
        if (pinned is not null)
            model.SnapshotVersions[SnapshotHash.Of(pinned)] = pinned.Version;

        return new(
            [.. Enumerable.Range(0, Pick(1, 1, 1, 2, 3)).Select(_ => NewMovement(mayMiss: isOurs))],
            Mark(),
            Reference: OneIn(12) ? $"ref-{random.Next(3)}" : null,
            Timestamp: OneIn(8) ? DateTime.UnixEpoch.AddDays(random.Next(5)) : null,
            Book: isOurs && OneIn(8) ? "book" : null,
            Snapshots: pinned is null
                ? null
                : ImmutableSortedDictionary<Address, string>.Empty.Add(pinned.Address, SnapshotHash.Of(pinned)),
            Conditions: isOurs && OneIn(6)
                ? [new(new(Pick(Users)), new(Usd), Pick(BalanceKind.Available, BalanceKind.Ledger), Min: -10, Max: 25)]
                : null);
    }

    private Movement NewMovement(bool mayMiss)
    {
        var source = Pick([.. Users, "world", "world", Target]);
        var destination = mayMiss && OneIn(40)
            ? "nobody"
            : Pick([.. Users.Append(Target).Where(user => user != source)]);
        return Move(source, destination, random.Next(1, 30), OneIn(5) ? "EUR/2" : Usd);
    }
}
