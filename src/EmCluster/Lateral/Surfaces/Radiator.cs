using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Numerics;
using Pair = System.Runtime.Intrinsics.Vector256<double>;
using Real = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// The field at one depth of dipoles with complex moments at another: <see cref="Patterns"/>, arranged for speed. The geometry of
/// eight places is done at once, and then each place's transforms are summed with the factors that it gave.
/// </summary>
internal sealed class Radiator(Func<Element, ElementTable> tableOf)
{
    private const int Lanes = ComplexVector.Lanes;

    // The rows of a group's factors, after its stencil's weights. Each is a real row and an imaginary one.
    private const int MomentX = 8, MomentY = 10, RadialX = 12, RadialY = 14, Across = 16, Along = 18;
    private const int UprightX = 20, UprightY = 22, Upright = 24, Rows = 26;

    private readonly ElementTable?[] tables = new ElementTable?[Enum.GetValues<Element>().Length];

    /// <summary>The field at (x, y) of all the dipoles. Kinds that are not named are taken to have no moment.</summary>
    public Sextet Field(DipoleSet dipoles, double x, double y, Kinds kinds)
    {
        var (least, greatest) = SquaredOffsets(dipoles, x, y);
        ElementTable Table(Element element) => (tables[(int)element] ??= tableOf(element)).Covering(least, greatest);

        var upright = (kinds & Kinds.VerticalElectric) != 0 ? Table(Element.VerticalElectric) : null;
        var field = Sum(dipoles, x, y, new(Table(Element.LevelElectric), Table(Element.ElectricEnds), upright, false));
        if ((kinds & Kinds.Magnetic) != 0)
        {
            var magnetic = new Family(Table(Element.LevelMagnetic), Table(Element.MagneticEnds), Table(Element.VerticalMagnetic), true);
            field += Sum(dipoles, x, y, magnetic);
        }

        return field;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Least, double Greatest) SquaredOffsets(DipoleSet dipoles, double x, double y)
    {
        var (low, high) = (Vector512.Create(double.MaxValue), Real.Zero);
        for (var group = 0; group < dipoles.Groups; group++)
        {
            var (dx, dy) = dipoles.Offsets(group, x, y);
            (low, high) = (Vector512.MinNative(low, dx * dx + dy * dy), Vector512.MaxNative(high, dx * dx + dy * dy));
        }

        var (least, greatest) = (low[0], high[0]);
        for (var lane = 1; lane < Lanes; lane++)
        {
            (least, greatest) = (double.MinNative(least, low[lane]), double.MaxNative(greatest, high[lane]));
        }

        return (least, greatest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Sextet Sum(DipoleSet dipoles, double x, double y, in Family family)
    {
        Span<Real> rows = stackalloc Real[Rows];
        var sums = default(Sums);
        for (var group = 0; group < dipoles.Groups; group++)
        {
            var nodes = Prepare(dipoles, group, x, y, family, rows);
            var count = Math.Min(Lanes, dipoles.Count - group * Lanes);
            AddLevel(family, nodes, MemoryMarshal.Cast<Real, double>(rows), count, ref sums);
            if (family.Upright is { } upright)
            {
                AddUpright(upright, nodes, MemoryMarshal.Cast<Real, double>(rows), count, ref sums);
            }
        }

        // Each sum holds one number for E and one for H, which is z × the like formula.
        var ((ex, hy), (ey, minusHx)) = (sums.X.Numbers, sums.Y.Numbers);
        var (ez, hz, upward) = (sums.Along.Numbers.Second, sums.Across.Numbers.First, sums.Upright.Numbers.First);
        return Sextet.Of(ex, ey, family.IsMagnetic ? ez : ez + upward, -minusHx, hy, family.IsMagnetic ? hz + upward : hz);
    }

    /// <summary>Fills the rows for a group, and returns where each place's stencil starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<long> Prepare(DipoleSet dipoles, int group, double x, double y, in Family family, Span<Real> rows)
    {
        var (dx, dy) = dipoles.Offsets(group, x, y);
        var squared = Vector512.MaxNative(dx * dx + dy * dy, Vector512.Create(1e-200));
        var nodes = family.Level.Locate(squared, rows);
        var (mx, my, mz) = dipoles.Moments(group, family.IsMagnetic);
        var factors = MemoryMarshal.Cast<Real, ComplexVector>(rows);
        if (family.IsMagnetic)
        {
            // The level elements take m × z, and the upright one's E turns about it.
            (mx, my) = (my, -mx);
            (factors[UprightX / 2], factors[UprightY / 2]) = (mz * -dy, mz * dx);
        }
        else
        {
            (factors[UprightX / 2], factors[UprightY / 2]) = (mz * dx, mz * dy);
        }

        var along = mx * dx + my * dy;
        var radial = along * (-Real.One / squared);
        (factors[MomentX / 2], factors[MomentY / 2], factors[Upright / 2]) = (-mx, -my, mz);
        (factors[RadialX / 2], factors[RadialY / 2]) = (radial * dx, radial * dy);
        (factors[Across / 2], factors[Along / 2]) = (mx * dy - my * dx, along);
        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddLevel(in Family family, Vector512<long> nodes, ReadOnlySpan<double> rows, int count, ref Sums sums)
    {
        var (x, y, across, along) = (sums.X, sums.Y, sums.Across, sums.Along);
        for (var lane = 0; lane < count; lane++)
        {
            var place = rows.Slice(lane, (Rows - 1) * Lanes + 1);
            var (level, ends) = (family.Level.At((int)nodes[lane], place, Lanes), family.Ends.At((int)nodes[lane], place, Lanes));
            var (parallel, radial) = (level.GetLower() + ends.GetUpper(), ends.GetLower() - ends.GetUpper() - ends.GetUpper());
            x = x.Plus(parallel, place, MomentX).Plus(radial, place, RadialX);
            y = y.Plus(parallel, place, MomentY).Plus(radial, place, RadialY);
            across = across.Plus(level.GetUpper(), place, Across);
            along = along.Plus(level.GetUpper(), place, Along);
        }

        (sums.X, sums.Y, sums.Across, sums.Along) = (x, y, across, along);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddUpright(ElementTable table, Vector512<long> nodes, ReadOnlySpan<double> rows, int count, ref Sums sums)
    {
        var (x, y, upright) = (sums.X, sums.Y, sums.Upright);
        for (var lane = 0; lane < count; lane++)
        {
            var place = rows.Slice(lane, (Rows - 1) * Lanes + 1);
            var transforms = table.At((int)nodes[lane], place, Lanes);
            x = x.Plus(transforms.GetUpper(), place, UprightX);
            y = y.Plus(transforms.GetUpper(), place, UprightY);
            upright = upright.Plus(transforms.GetLower(), place, Upright);
        }

        (sums.X, sums.Y, sums.Upright) = (x, y, upright);
    }

    private readonly record struct Family(ElementTable Level, ElementTable Ends, ElementTable? Upright, bool IsMagnetic);

    private record struct Sums(PairSum X, PairSum Y, PairSum Across, PairSum Along, PairSum Upright);

    /// <summary>A sum of two transforms times a complex factor, with the factor's two parts kept apart until the end.</summary>
    private readonly record struct PairSum(Pair Re, Pair Im)
    {
        public (Complex First, Complex Second) Numbers => (new(Re[0] - Im[1], Re[1] + Im[0]), new(Re[2] - Im[3], Re[3] + Im[2]));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public PairSum Plus(Pair transforms, ReadOnlySpan<double> place, int row) => new(
            Vector256.MultiplyAddEstimate(transforms, Vector256.Create(place[row * Lanes]), Re),
            Vector256.MultiplyAddEstimate(transforms, Vector256.Create(place[(row + 1) * Lanes]), Im));
    }
}

/// <summary>The dipoles that are present beside the horizontal electric ones.</summary>
[Flags]
internal enum Kinds
{
    None = 0,
    VerticalElectric = 1,
    Magnetic = 2,
    All = VerticalElectric | Magnetic,
}
