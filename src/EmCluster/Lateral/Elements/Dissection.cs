using System.Buffers;
using System.Runtime.CompilerServices;

namespace EmCluster.Lateral.Elements;

/// <summary>A rectangle of cells in the tree of a nested dissection.</summary>
/// <param name="Cells">The rectangle.</param>
/// <param name="Unknowns">Those on its dividing line (for one cell, inside it) and then those on its rim, ascending.</param>
/// <param name="Pivots">How many of them are eliminated here.</param>
/// <param name="Halves">Its two halves; none for one cell.</param>
/// <param name="Positions">For one cell, where each shape function is among the unknowns, or a negative number.</param>
internal sealed record Patch(CellRange Cells, int[] Unknowns, int Pivots, Patch[] Halves, int[] Positions);

/// <summary>
/// Orders the unknowns by halving the mesh again and again (George 1973). All of them vanish on the bottom, and φ on the
/// sides, so that a plane wave of either polarization runs out level.
/// </summary>
internal sealed class Dissection
{
    private readonly CellRange whole;
    private readonly int degree;
    private readonly int firstConductingRow;
    private readonly Unknown[] kinds;
    private readonly int[] numbers;
    private int next = int.MaxValue;

    private Dissection(MappedMesh mesh, CellRange cells, Unknown[] kinds)
    {
        (whole, degree, firstConductingRow) = (cells, mesh.Mesh.Degree, Math.Min(mesh.FirstConductingRow, cells.Bottom));
        this.kinds = kinds;
        numbers = new int[3 * (cells.Columns * degree + 1) * (cells.Rows * degree + 1)];
    }

    public static Patch Of(MappedMesh mesh, CellRange cells, Unknown[] kinds) => new Dissection(mesh, cells, kinds).Divide(cells);

    /// <summary>The numbers in either of two ascending lists.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Union(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        var union = ArrayPool<int>.Shared.Rent(first.Length + second.Length);
        var (i, j, count) = (0, 0, 0);
        while (i < first.Length || j < second.Length)
        {
            var least = j == second.Length || (i < first.Length && first[i] <= second[j]) ? first[i] : second[j];
            i += i < first.Length && first[i] == least ? 1 : 0;
            j += j < second.Length && second[j] == least ? 1 : 0;
            union[count++] = least;
        }

        var exact = union[..count];
        ArrayPool<int>.Shared.Return(union);
        return exact;
    }

    /// <summary>Numbers count down, so a dividing line comes after everything that it divides.</summary>
    private Patch Divide(CellRange cells)
    {
        if (cells is { Columns: 1, Rows: 1 })
        {
            return Cell(cells);
        }

        var (column, row) = ((cells.Left + cells.Right) / 2, (cells.Top + cells.Bottom) / 2);
        var conducting = kinds.Contains(Unknown.Phi) ? Math.Max(0, cells.Bottom - Math.Max(cells.Top, firstConductingRow)) : 0;
        var uprightCost = conducting + (kinds.Contains(Unknown.U) ? cells.Rows : 0);
        var levelCost = cells.Columns * (kinds.Length - (kinds.Contains(Unknown.Phi) && row < firstConductingRow ? 1 : 0));
        var upright = cells.Rows == 1 || (cells.Columns > 1 && uprightCost <= levelCost);
        var pivots = Number(upright ? cells with { Left = column, Right = column } : cells with { Top = row, Bottom = row });
        var first = Divide(upright ? cells with { Right = column } : cells with { Bottom = row });
        var second = Divide(upright ? cells with { Left = column } : cells with { Top = row });
        return new(cells, Union(first.Unknowns.AsSpan(first.Pivots), second.Unknowns.AsSpan(second.Pivots)), pivots, [first, second], []);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Patch Cell(CellRange cell)
    {
        var pivots = Number(cell);
        var positions = new int[ElementMatrix.LocalCount(degree)];
        foreach (var unknown in kinds)
        {
            // An insulating cell has no use for the potential on the ground below it.
            var absent = unknown == Unknown.Phi && cell.Top < firstConductingRow;
            for (var i = 0; i <= (unknown == Unknown.A ? degree - 1 : degree) && !absent; i++)
            {
                numbers.AsSpan(Slot(unknown, cell.Left * degree + i, cell.Top * degree), degree + 1)
                    .CopyTo(positions.AsSpan(ElementMatrix.LocalIndex(degree, unknown, i, 0)));
            }
        }

        int[] sorted = [.. positions];
        Array.Sort(sorted);
        var unknowns = sorted[sorted.AsSpan().IndexOfAnyExcept(0)..];
        foreach (ref var position in positions.AsSpan())
        {
            position = Array.BinarySearch(unknowns, position);
        }

        return new(cell, unknowns, pivots, [], positions);
    }

    /// <summary>Numbers the unknowns in a closed rectangle, or on a line, that have no number yet, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Number(CellRange cells)
    {
        var before = next;
        foreach (var unknown in kinds)
        {
            var (left, right) = (cells.Left * degree, cells.Right * degree - (unknown == Unknown.A ? 1 : 0));
            var (top, bottom) = (cells.Top * degree, Math.Min(cells.Bottom * degree, whole.Bottom * degree - 1));
            if (unknown == Unknown.Phi)
            {
                (left, right) = (Math.Max(left, whole.Left * degree + 1), Math.Min(right, whole.Right * degree - 1));
                top = cells.Rows > 0 && cells.Bottom <= firstConductingRow ? int.MaxValue : Math.Max(top, firstConductingRow * degree);
            }

            for (var i = left; i <= right; i++)
            {
                for (var j = top; j <= bottom; j++)
                {
                    ref var number = ref numbers[Slot(unknown, i, j)];
                    number = number == 0 ? next-- : number;
                }
            }
        }

        return before - next;
    }

    private int Slot(Unknown unknown, int across, int down) =>
        (3 * (across - whole.Left * degree) + (int)unknown) * (whole.Rows * degree + 1) + down - whole.Top * degree;
}
