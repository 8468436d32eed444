using System.Globalization;
using System.Text;
using EmCluster.Formats;

namespace EmCluster.Tests.Formats;

public class TableWriterTests
{
    [Theory]
    [InlineData(0, "0")]
    [InlineData(4000, "4000")]
    [InlineData(-0.5, "-0.5")]
    [InlineData(0.1 + 0.2, "0.3")]
    [InlineData(0.000125, "0.000125")]
    [InlineData(1e-5, "1e-05")]
    [InlineData(-1.2e-123, "-1.2e-123")]
    [InlineData(9.99999999996, "10")]
    [InlineData(9_999_999.9999, "10000000")]
    [InlineData(Math.PI, "3.141592654")]
    [InlineData(7_654_321.123, "7654321.123")]
    [InlineData(32_500_000.125, "32500000.125")]
    [InlineData(1.5e20, "1.5e+20")]
    [InlineData(double.NaN, "")]
    [InlineData(double.NegativeInfinity, "")]
    public void Numbers_take_their_short_form(double value, string expected) => Assert.Equal(expected, Spelt(value));

    [Fact]
    public void Ten_digits_are_the_runtimes_but_for_near_ties()
    {
        var random = new Random(1);
        var ties = 0;
        for (var i = 0; i < 200_000; i++)
        {
            var value = (random.NextDouble() - 0.5) * Math.Pow(10, i % 2 == 0 ? random.Next(-320, 8) : random.Next(-7, 8));
            var (ours, theirs) = (Parse(Spelt(value)), Parse(value.ToString("e9", CultureInfo.InvariantCulture)));
            ties += ours == theirs ? 0 : 1;
            Assert.True(Math.Abs(ours - value) <= 5.001e-10 * Math.Abs(value) + double.Epsilon, $"{value:R} became {ours:R}");
        }

        Assert.InRange(ties, 0, 3);
    }

    [Theory]
    [InlineData("s1", "s1")]
    [InlineData("Ørsted, N", "\"Ørsted, N\"")]
    [InlineData("6\" pipe", "\"6\"\" pipe\"")]
    [InlineData("=cmd()", "'=cmd()")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("@a,b", "\"'@a,b\"")]
    [InlineData("'=x", "''=x")]
    [InlineData("-150", "-150")]
    public void Names_stay_text(string name, string expected) =>
        Assert.Equal($"a,b\r\n{expected},\r\n", Table(table => table.Text(name).Empty().EndRow()));

    [Fact]
    public void Rows_and_cells_longer_than_the_buffer_come_out_whole()
    {
        var name = new string('é', 70_000);
        var text = Table(table => Enumerable.Range(0, 20_000).ToList().ForEach(i => table.Text(i == 7 ? name : "n").Number(i).EndRow()));
        Assert.Equal("a,b\r\n" + string.Concat(Enumerable.Range(0, 20_000).Select(i => $"{(i == 7 ? name : "n")},{i}\r\n")), text);
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Spelt(double value)
    {
        Span<byte> text = stackalloc byte[NumberText.Room];
        return Encoding.UTF8.GetString(text[..NumberText.Write(value, text)]);
    }

    private static string Table(Action<TableWriter> write)
    {
        var stream = new MemoryStream();
        using (var table = new TableWriter(stream, "a", "b"))
        {
            write(table);
        }

        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
