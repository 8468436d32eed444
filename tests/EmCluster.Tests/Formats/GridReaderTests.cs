using System.Text;
using EmCluster.Formats;

namespace EmCluster.Tests.Formats;

public class GridReaderTests
{
    internal const string Raster = "ncols 3\nnrows 2\nxllcorner 500\nyllcorner 1000\ncellsize 10\nNODATA_value -9999\n2 4 6\n1 3 5\n";
    internal const string Table = "x,y,height\n1015,525,6\n1005,505,1\n1005,515,3\n1015,505,2\n1015,515,4\n1005,525,5\n";

    [Theory]
    [InlineData(Raster)]
    [InlineData(Table)]
    [InlineData("NCOLS 3\r\nNROWS 2\r\nXLLCENTER 505,0\r\nYLLCENTER 1005\r\nDX 10\r\nDY 10\r\n2,000 4 6 1\r\n3 5")]
    [InlineData("Easting Northing Elevation\n505 1005 1\n505 1015 2\n515 1005 3\n515 1015 4\n525 1005 5\n525 1015 6")]
    public void North_is_x_and_runs_fastest(string text)
    {
        var grid = Read(text);
        Assert.Equal([1005, 1015], grid.X);
        Assert.Equal([505, 515, 525], grid.Y);
        Assert.Equal([1, 2, 3, 4, 5, 6], grid.Complete(GridReader.Height));
    }

    [Theory]
    [InlineData(Raster, " 4 ", " -9999 ")]
    [InlineData(Table, "1015,515,4\n", "")]
    public void A_gap_is_filled_or_refused_as_the_caller_chooses(string text, string value, string gap)
    {
        var grid = Read(text.Replace(value, gap, StringComparison.Ordinal));
        Assert.Equal([1, 2, 3, 0, 5, 6], grid.Filled(GridReader.Height, 0));
        Assert.Contains(
            "x = 1015, y = 515", Assert.Throws<InputException>(() => grid.Complete(GridReader.Height)).Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Raster, "ncols 3", "ncols 2000000000", "cells")]
    [InlineData(Raster, "ncols 3", "ncols 2000000", "fewer")]
    [InlineData(Raster, "3 5", "3", "fewer")]
    [InlineData(Raster, "3 5", "3 5 7", "more")]
    [InlineData(Raster, "3 5", "3 five", "five")]
    [InlineData(Raster, "cellsize 10", "cellsize -10", "cellsize")]
    [InlineData(Raster, "500\nyllcorner 1000\ncellsize 10", "8.5\nyllcorner 47\ncellsize 0.001", "degrees")]
    [InlineData(Table, "1005,525", "1005,505", "also on line 3")]
    [InlineData(Table, "height", "z", "no column height")]
    [InlineData(Table, "x,y,height\n", "", "names the columns")]
    public void What_is_no_grid_is_refused(string text, string right, string wrong, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => Read(text.Replace(right, wrong, StringComparison.Ordinal))).Cause,
        StringComparison.Ordinal);

    private static Grid Read(string text) => GridReader.Read(InputFile.FromBytes("grid", Encoding.UTF8.GetBytes(text)), GridReader.Height);
}
