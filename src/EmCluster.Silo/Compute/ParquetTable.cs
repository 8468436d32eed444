using System.Globalization;
using EmCluster.Client;
using EmCluster.Formats;
using Parquet;
using Parquet.Schema;

namespace EmCluster.Silo.Compute;

/// <summary>
/// Takes a table's cells and writes them as Parquet, a group of rows at a time. A column is of strings if the first group has text
/// in it, and else of doubles; an empty cell is null. What is written with no cells is no table, and stays as it is.
/// </summary>
internal sealed class ParquetTable(Func<Stream> createParquet, Func<Stream> createText, bool keepsText) : WriteOnlyStream, ITableCells
{
    /// <summary>Some 20 MB of a field table.</summary>
    private const int RowsInGroup = 1 << 16;

    private Column[] columns = [];
    private int next;
    private int rows;
    private Stream? text;
    private Stream? file;
    private ParquetWriter? writer;
    private bool ended;

    public void Begin(ReadOnlySpan<string> columns) => this.columns = Array.ConvertAll(columns.ToArray(), name => new Column(name));

    public void Text(string? text)
    {
        columns[next].Add(text);
        EndCell();
    }

    public void Number(double value)
    {
        columns[next].Add(value);
        EndCell();
    }

    public void Empty() => Number(double.NaN);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        if (keepsText || columns is [])
        {
            (text ??= createText()).Write(buffer);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (!ended)
        {
            ended = true;
            using (text)
            {
                End();
            }
        }

        base.Dispose(disposing);
    }

    private void End()
    {
        // A row is cut short only by a failure, after which the file is not wanted.
        if (columns is not [] && next == 0 && (rows > 0 || writer is null))
        {
            WriteGroupAsync().GetAwaiter().GetResult();
        }

        using (file)
        {
            writer?.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    private void EndCell()
    {
        next = (next + 1) % columns.Length;
        if (next == 0 && ++rows == RowsInGroup)
        {
            WriteGroupAsync().GetAwaiter().GetResult();
        }
    }

    private async Task WriteGroupAsync()
    {
        var count = rows;
        rows = 0;
        file ??= createParquet();
        writer ??= await ParquetWriter.CreateAsync(new(columns.Select(column => column.Settle())), file).ConfigureAwait(false);
        if (count > 0)
        {
            using var group = writer.CreateRowGroup();
            foreach (var column in columns)
            {
                await column.WriteAsync(group).ConfigureAwait(false);
            }
        }
    }

    private sealed class Column(string name)
    {
        private readonly List<double?> numbers = [];
        private List<string?>? texts;
        private DataField? field;

        public void Add(double value)
        {
            double? known = double.IsFinite(value) ? value : null;
            if (texts is null)
            {
                numbers.Add(known);
            }
            else
            {
                texts.Add(Spell(known));
            }
        }

        public void Add(string? value)
        {
            if (texts is null && field is not null)
            {
                numbers.Add(string.IsNullOrEmpty(value) ? null : throw new InvalidDataException($"Column {name} has text after numbers."));
                return;
            }

            texts ??= numbers.ConvertAll(Spell);
            texts.Add(value == "" ? null : value);
        }

        /// <summary>Fixes the column's type.</summary>
        public DataField Settle() => field = texts is null ? new DataField<double?>(name) : new DataField<string>(name, nullable: true);

        public async Task WriteAsync(ParquetRowGroupWriter group)
        {
            await (texts is null ? group.WriteAsync<double>(field!, numbers.ToArray().AsMemory()) : group.WriteAsync(field!, texts!))
                .ConfigureAwait(false);
            numbers.Clear();
            texts?.Clear();
        }

        private static string? Spell(double? number) => number?.ToString("G10", CultureInfo.InvariantCulture);
    }
}
