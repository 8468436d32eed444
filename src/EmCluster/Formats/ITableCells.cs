namespace EmCluster.Formats;

/// <summary>A stream that a <see cref="TableWriter"/> also gives each cell with its type, row by row, for a format with types.</summary>
internal interface ITableCells
{
    void Begin(ReadOnlySpan<string> columns);

    void Text(string? text);

    void Number(double value);

    /// <summary>An empty cell, which says nothing of its column's type.</summary>
    void Empty();
}
