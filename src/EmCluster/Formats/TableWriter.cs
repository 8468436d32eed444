using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace EmCluster.Formats;

/// <summary>Streams out an RFC 4180 table in UTF-8, cell by cell. It owns its stream.</summary>
internal sealed class TableWriter : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n");

    private readonly Stream stream;
    private readonly ITableCells? cells;
    private byte[] buffer = new byte[1 << 16];
    private int used;

    public TableWriter(Stream stream, params ReadOnlySpan<string> columns)
    {
        this.stream = stream;
        foreach (var column in columns)
        {
            Text(column);
        }

        EndRow();
        cells = stream as ITableCells;
        cells?.Begin(columns);
    }

    /// <summary>A name or a word; null is an empty cell. What a spreadsheet would run as a formula gets a leading apostrophe.</summary>
    public TableWriter Text(string? text)
    {
        cells?.Text(text);
        if (string.IsNullOrEmpty(text))
        {
            return EndEmptyCell();
        }

        if (CopyPlain(text, Room(text.Length)))
        {
            return EndCell(text.Length);
        }

        var cell = LooksLikeFormula(text) ? "'" + text : text;
        if (cell.AsSpan().ContainsAny(NeedQuotes) || cell[0] == ' ' || cell[^1] == ' ' || TableHeader.IsComment(cell))
        {
            cell = $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }

        return EndCell(Encoding.UTF8.GetBytes(cell, Room(3 * cell.Length)));
    }

    /// <summary>A number to ten significant digits; one that is not finite is an empty cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TableWriter Number(double value)
    {
        cells?.Number(value);
        return EndCell(NumberText.Write(value, Room(NumberText.Room)));
    }

    public TableWriter Number(double? value) => Number(value ?? double.NaN);

    /// <summary>Two cells: the real part, then the imaginary.</summary>
    public TableWriter Parts(Complex value) => Number(value.Real).Number(value.Imaginary);

    public TableWriter Empty()
    {
        cells?.Empty();
        return EndEmptyCell();
    }

    /// <summary>Ends a row of at least one cell.</summary>
    public void EndRow()
    {
        buffer[used - 1] = (byte)'\r';
        buffer[used++] = (byte)'\n';
    }

    public void Dispose()
    {
        using (stream)
        {
            Flush();
        }
    }

    /// <summary>Copies the usual name, ASCII that needs neither quotes nor a guard, and says whether it was one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool CopyPlain(string text, Span<byte> cell)
    {
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] is <= ',' or > 'z')
            {
                return false;
            }

            cell[i] = (byte)text[i];
        }

        return char.IsAsciiLetterOrDigit(text[0]);
    }

    // Apostrophes are skipped, so that a name which truly starts with '= survives the reader's taking one off.
    private static bool LooksLikeFormula(string text) =>
        text[0] is '\t' or '\r' || (text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..] && !IsNumber(text));

    private static bool IsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value);

    /// <summary>Space for a cell, with the comma or line end that follows it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int bytes)
    {
        if (used + bytes + 2 > buffer.Length)
        {
            Flush();
            buffer = bytes + 2 > buffer.Length ? new byte[bytes + 2] : buffer;
        }

        return buffer.AsSpan(used);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TableWriter EndCell(int length)
    {
        buffer[used + length] = (byte)',';
        used += length + 1;
        return this;
    }

    private TableWriter EndEmptyCell()
    {
        Room(0);
        return EndCell(0);
    }

    private void Flush()
    {
        (var length, used) = (used, 0);
        if (length > 0)
        {
            stream.Write(buffer, 0, length);
        }
    }
}
