using System.Text;
using EmCluster.Formats;

namespace EmCluster.Tests.Formats;

public class TableReaderTests
{
    private static readonly Column Name = new("station", Quantity.Text, "site");
    private static readonly Column Frequency = new("frequency", Quantity.Frequency, "freq");
    private static readonly Column X = new("x", Quantity.Length, "northing");

    [Theory]
    [InlineData("station,frequency,x\na,0.5,1200\nb,8,\n")]
    [InlineData("x,frequency,station\r1200,.5,a\rNaN,8,b")]
    [InlineData("Station;Freq (Hz);Northing [km]\r\na;0,5;1,2\r\nb;8;#N/A\r\n")]
    [InlineData("sep=;\nSITE;freq_kHz;x;;\na;0,0005;1.200,0;;\n;;;;\nb;0,008;;;\n")]
    [InlineData("Survey of station x, by frequency\n\nstation\tfrequency\tx\na\t5D-1\t1 200\n# a remark\nb\t8\t\n")]
    [InlineData("# station  frequency (Hz)  x\n  a  0.5  1200\n  b  8  *\n\u001A")]
    [InlineData("\"station\",\"frequency\",\"x\",note\n\"a\",\"0,5\",1200,\"two\nlines, \"\"quoted\"\"\"\n b , 8 , ,\n")]
    [InlineData("station,frequency,x\n,Hz,km\na,0.5,1.2\nstation,frequency,x\nb,8,\n")]
    public void A_table_reads_alike_however_it_is_saved(string text) =>
        Assert.Equal([("a", 0.5, 1200), ("b", 8, null)], Rows(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void Names_survive_other_encodings(string encoding) =>
        Assert.Equal("Mühle", Rows(Encoding.GetEncoding(encoding).GetBytes("station,frequency\nMühle,1")).Single().Name);

    [Theory]
    [InlineData("'=SUM(A1)", "=SUM(A1)")]
    [InlineData("'t Zand", "'t Zand")]
    [InlineData("#12", "#12")]
    [InlineData("007", "007")]
    [InlineData("\"a \"\"b\"\", c\"", "a \"b\", c")]
    public void Names_stay_as_they_were_meant(string cell, string name) =>
        Assert.Equal(name, Rows(Encoding.UTF8.GetBytes($"station,frequency\n{cell},1")).Single().Name);

    [Theory]
    [InlineData("station;frequency\na;1,024", "line 2", "thousands")]
    [InlineData("station;frequency\na;0,5\nb;1.024", "line 3", "thousands")]
    [InlineData("station,frequency\na,0,5", "line 2", "3 cells")]
    [InlineData("station frequency x\na 1", "line 2", "2 cells")]
    [InlineData("station,frequency\n\na,fast", "line 3, column \"frequency\"", "\"fast\"")]
    [InlineData("station,frequency\na,1e999", "line 2", "finite")]
    [InlineData("station,frequency\na,", "line 2", "no value")]
    [InlineData("station,frequency\n\"a,1\nb,2", "line 2", "quote")]
    [InlineData("station,frequency (rpm)\na,1", "line 1", "unit")]
    [InlineData("station,frequency,Frequency\na,1,2", "line 1", "both")]
    [InlineData("station,x\na,1", "line 1", "no column frequency")]
    [InlineData("station,frequency\n", "line 1", "no rows")]
    [InlineData("station,frequency\na,1\nTotal,1", "line 3", "sum up")]
    [InlineData("", "t.csv", "empty")]
    [InlineData("PK\u0003\u0004", "t.csv", "workbook")]
    public void A_fault_names_its_place_and_cause(string text, string place, string cause)
    {
        var fault = Assert.Throws<InputException>(() => Rows(Encoding.UTF8.GetBytes(text)));
        Assert.Contains(place, fault.Place, StringComparison.Ordinal);
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("station;frequency\na;1,024\nb;0,5", 1.024)]
    [InlineData("station;frequency\na;1.024\nb;2.048,5", 1024)]
    [InlineData("station,frequency\na,\"1,024\"\nb,\"2,048.5\"", 1024)]
    [InlineData("station,frequency\na,1.024", 1.024)]
    public void Other_numbers_settle_an_ambiguous_one(string text, double first) =>
        Assert.Equal(first, Rows(Encoding.UTF8.GetBytes(text))[0].Frequency);

    private static List<(string? Name, double Frequency, double? X)> Rows(byte[] bytes)
    {
        var table = TableReader.Open(InputFile.FromBytes("t.csv", bytes), [Name, Frequency, X]).Require(Frequency);
        List<(string?, double, double?)> rows = [];
        while (table.Read())
        {
            rows.Add((table.Text(Name), table.Number(Frequency), table.OptionalNumber(X)));
        }

        return rows;
    }
}
