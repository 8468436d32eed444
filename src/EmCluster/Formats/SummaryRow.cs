namespace EmCluster.Formats;

/// <summary>Tells a spreadsheet's row of totals or averages from a station that has such a name.</summary>
internal static class SummaryRow
{
    /// <summary>A spreadsheet may save what it shows, which is some three digits.</summary>
    private const double Rounding = 0.005;

    public static bool IsLabel(ReadOnlySpan<char> cell) => cell is "Total" or "TOTAL" or "total" or "Totals" or "Grand Total" or "Average";

    /// <summary>
    /// Whether the row lacks a number that all above it have, or else half of its numbers are their sums or means. A column that
    /// is the same throughout shows nothing.
    /// </summary>
    public static bool SumsUp(double?[] row, IEnumerable<double?[]> above)
    {
        var (sums, counts, differs, rows) = (new double[row.Length], new int[row.Length], new bool[row.Length], 0);
        foreach (var other in above)
        {
            rows++;
            foreach (var (i, value) in other.Index().Where(cell => cell.Item is not null))
            {
                (sums[i], counts[i], differs[i]) = (sums[i] + value!.Value, counts[i] + 1, differs[i] || value != row[i]);
            }
        }

        var telling = Enumerable.Range(0, row.Length).Where(i => differs[i] && row[i] is not null).ToList();
        return rows > 0 && (row.Where((value, i) => value is null && counts[i] == rows).Any()
            || 2 * telling.Count(i => IsNear(row[i], sums[i]) || IsNear(row[i], sums[i] / counts[i])) >= telling.Count);
    }

    private static bool IsNear(double? value, double other) => Math.Abs(value!.Value - other) <= Rounding * Math.Abs(other);
}
