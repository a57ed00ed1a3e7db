using SagaLedger.Core.Schemas;

namespace SagaLedger.Tests.Core.Schemas;

public class SegmentPatternTests
{
    [Theory]
    [InlineData("^[[:^digit:]]+$", "abc", "a1")]
    [InlineData("^[^[:^digit:]]+$", "12", "1a")]
    [InlineData(@"^\p{Latin}+$", "abc", "a1")]
    [InlineData(@"^\x{41}$", "A", "B")]
    [InlineData("(?U)^a+$", "aa", "ab")]
    [InlineData("(?iU)^a+$", "aA", "ab")]
    [InlineData(@"^(?P<id>\Qa-\E[[:xdigit:]])$", "a-f", "a-g")]
    public void A_pattern_means_what_it_does_in_RE2(string pattern, string matched, string other)
    {
        var compiled = SegmentPattern.TryCompile(pattern, out _)!;

        Assert.Equal((true, false), (compiled.IsMatch(matched), compiled.IsMatch(other)));
    }
}
