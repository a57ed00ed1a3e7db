using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging.Abstractions;
using SagaLedger.Server.Access;

namespace SagaLedger.Tests.Server.Access;

public class ActorNamesTests
{
    [Theory]
    [InlineData("named", "payments")]
    [InlineData("nameless", null)]
    public async Task The_actor_is_the_name_of_the_key_whatever_else_the_request_says(string key, string? expected)
    {
        var options = new AccessOptions { Keys = ApiKey.ParseAll("named:write name=payments,nameless:write") };
        var http = new DefaultHttpContext();
        http.Request.Headers.Authorization = $"Bearer {key}";
        http.Request.Headers["Actor"] = "someone-else";
        var actor = "not reached";

        using var authenticator = new Authenticator(options, NullLogger<Authenticator>.Instance);
        await new AccessMiddleware(NoteAsync, options, authenticator).InvokeAsync(http);

        Assert.Equal(expected, actor);

        Task NoteAsync(HttpContext passed) => Task.FromResult(actor = AccessMiddleware.ActorOf(passed));
    }

    [Fact]
    public void Subjects_that_cannot_be_stored_are_made_fit_and_stay_apart()
    {
        var tooLong = string.Concat(Enumerable.Repeat("a😀", 200));
        string[] subjects = ["ada", "ada\0", "ada\n", "ada\ud800", tooLong + "1", tooLong + "2"];

        var actors = subjects.Select(subject => ActorNames.OfSubject(subject)!).ToList();

        Assert.Equal("ada", actors[0]);
        Assert.Distinct(actors);
        Assert.All(actors, actor => Assert.InRange(UserText.Check(actor, "actor", int.MaxValue).Length, 1, 255));
    }
}
