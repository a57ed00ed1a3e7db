using SagaLedger.Reconciliation.Files;
using SagaLedger.Reconciliation.Statements;
using SagaLedger.Reconciliation.Store;

namespace SagaLedger.Tests.Reconciliation.Statements;

public class JointWordsTests
{
    [Theory]
    [InlineData("", "Ada", "Ada")]
    [InlineData("Paid by Ada", "Ada, Paid", "Paid by Ada")]
    [InlineData("Ada", "Ada INV-1", "Ada INV-1")]
    [InlineData("INV-1", "INV-10", "INV-1 | INV-10")]
    public void A_later_text_is_added_if_it_has_new_words(string text, string later, string expected) =>
        Assert.Equal(expected, JointWords.Add(Line(text), Line(later)).Text);

    [Fact]
    public void A_line_grows_only_to_its_bounds_and_is_cut_between_words()
    {
        var text = new string('x', LineWords.MaxTextLength - 12);
        var full = Line(text) with { References = Enumerable.Range(1, LineWords.MaxReferences).Column(n => $"{n}") };
        var later = Line("Ada INV-100") with { References = ["more"] };

        var joint = JointWords.Add(full, later);

        Assert.Equal(full with { Text = $"{text} | Ada" }, joint);
        Assert.Equal(joint, JointWords.Add(joint, later));
    }

    private static FileLine Line(string text) => new(default, 1, [], text);
}
