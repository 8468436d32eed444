namespace EmCluster.Formats;

/// <summary>Reads a grid from a table of x, y and values in any row order, or from an ESRI ASCII raster.</summary>
internal static class GridReader
{
    public const int MostPoints = 4096 * 4096;

    private static readonly Column X = new("x", Quantity.Length, "northing", "north");
    private static readonly Column Y = new("y", Quantity.Length, "easting", "east");

    /// <summary>Relief, upwards. A column named z is not taken for it, since z points down in a model and up in a GIS.</summary>
    public static Column Height { get; } = new("height", Quantity.Length, "elevation", "elev", "value");

    /// <summary>The grid of whichever of <paramref name="values"/> the file has. A raster gives the first of them.</summary>
    public static Grid Read(InputFile file, params Column[] values)
    {
        var text = new TextFile(file);
        var grid = EsriRaster.Recognises(text.Top)
            ? EsriRaster.Read(text, values[0])
            : ReadTable(file.Name, TableReader.Open(text, [X, Y, .. values]).Require(X, Y), values);
        return grid.Columns.Values.Any(column => !column.All(double.IsNaN)) ? grid
            : throw new InputException(file.Name, $"no point has a {values[0].Name}", "Fill in the values");
    }

    private static Grid ReadTable(string fileName, TableReader table, Column[] wanted)
    {
        var columns = Array.FindAll(wanted, table.Has);
        table.Require(columns.FirstOrDefault(wanted[0]));
        List<(double X, double Y, int Line)> points = [];
        List<double> cells = [];
        while (table.Read())
        {
            points.Add((table.Number(X) + 0.0, table.Number(Y) + 0.0, table.Line));
            foreach (var column in columns)
            {
                cells.Add(table.OptionalNumber(column) ?? double.NaN);
            }
        }

        double[] x = [.. points.Select(point => point.X).Distinct().Order()], y = [.. points.Select(point => point.Y).Distinct().Order()];
        if (x.Length < 2 || y.Length < 2 || (long)x.Length * y.Length > Math.Min(MostPoints, 4L * points.Count))
        {
            throw new InputException(
                fileName,
                $"its {points.Count} points have {x.Length} different x and {y.Length} different y",
                $"Give a row for each x with each y: at least 2 × 2, and at most {MostPoints} points");
        }

        var rows = RowOfEachPoint(fileName, points, x, y);
        double[] Gather(int column) => Array.ConvertAll(rows, row => row < 0 ? double.NaN : cells[row * columns.Length + column]);
        return new(fileName, x, y, columns.Index().ToDictionary(column => column.Item, column => Gather(column.Index)));
    }

    private static int[] RowOfEachPoint(string fileName, List<(double X, double Y, int Line)> points, double[] x, double[] y)
    {
        var rows = new int[x.Length * y.Length];
        Array.Fill(rows, -1);
        foreach (var (index, point) in points.Index())
        {
            ref var row = ref rows[Array.BinarySearch(y, point.Y) * x.Length + Array.BinarySearch(x, point.X)];
            row = row < 0 ? index : throw new InputException(
                $"{fileName}, line {point.Line}", $"x = {point.X}, y = {point.Y} is also on line {points[row].Line}",
                "Remove one of the rows");
        }

        return rows;
    }
}
