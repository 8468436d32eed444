namespace EmCluster.Formats;

/// <summary>Values on a rectangular grid.</summary>
/// <param name="FileName">Where it was read from.</param>
/// <param name="X">Ascending northings, in m; at least two. For a raster they are the cells' centres.</param>
/// <param name="Y">Ascending eastings, likewise.</param>
/// <param name="Columns">For each column that the file has, a row per y with x running fastest; NaN where there is no value.</param>
internal sealed record Grid(string FileName, double[] X, double[] Y, IReadOnlyDictionary<Column, double[]> Columns)
{
    /// <summary>A column's values with <paramref name="fallback"/> in its gaps, or everywhere if the file lacks the column.</summary>
    public double[] Filled(Column column, double fallback) => Columns.TryGetValue(column, out var values)
        ? Array.ConvertAll(values, value => double.IsNaN(value) ? fallback : value)
        : [.. Enumerable.Repeat(fallback, X.Length * Y.Length)];

    /// <summary>A column's values, refused if there is a gap.</summary>
    public double[] Complete(Column column)
    {
        var values = Filled(column, double.NaN);
        return Array.FindIndex(values, double.IsNaN) is var gap and >= 0
            ? throw new InputException(
                FileName,
                $"{values.Count(double.IsNaN)} points have no {column.Name}, the first at x = {X[gap % X.Length]}, y = {Y[gap / X.Length]}",
                "Fill the gaps, or crop the grid")
            : values;
    }
}
