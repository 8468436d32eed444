using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;

namespace EmCluster.Lateral.Surfaces;

/// <summary>Dipoles at one place, by their offset to a reference point.</summary>
internal record struct Dipoles(double X, double Y, Sextet Moments);

/// <summary>The field at one depth of dipoles with complex moments at another. Each table is made when first needed.</summary>
internal sealed class Radiator(Func<Element, ElementTable> tableOf)
{
    private readonly ElementTable?[] tables = new ElementTable?[Enum.GetValues<Element>().Length];

    /// <summary>The field at (x, y) of all the dipoles. Kinds of which none has a moment cost nothing.</summary>
    public Sextet Field(ReadOnlySpan<Dipoles> sheet, double x, double y, Kinds kinds)
    {
        var field = Sum<Electric>(sheet, x, y, Table(Element.LevelElectric), Table(Element.ElectricEnds), Upright(kinds));
        return kinds.HasFlag(Kinds.Magnetic)
            ? field + Sum<Magnetic>(sheet, x, y, Table(Element.LevelMagnetic), Table(Element.MagneticEnds), Table(Element.VerticalMagnetic))
            : field;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Sextet Sum<T>(ReadOnlySpan<Dipoles> sheet, double x, double y, ElementTable level, ElementTable ends, ElementTable? upright)
        where T : struct, IDipoles
    {
        // The patterns take real moments, so the two parts are summed apart.
        ProbeSum re = default, im = default;
        foreach (ref readonly var dipoles in sheet)
        {
            var (horizontal, vertical) = T.Moments(dipoles.Moments);
            var real = new Term(0, x - dipoles.X, y - dipoles.Y, horizontal[0], horizontal[2]);
            var imaginary = real with { Mx = horizontal[1], My = horizontal[3] };
            var place = level.Locate(real.LogR);
            var (alongLevel, atEnds) = (level.At(place), ends.At(place));
            Patterns.Level.Add(alongLevel, real, ref re);
            Patterns.Level.Add(alongLevel, imaginary, ref im);
            Patterns.Ends.Add(atEnds, real, ref re);
            Patterns.Ends.Add(atEnds, imaginary, ref im);
            if (upright is not null)
            {
                var transforms = upright.At(place);
                T.AddUpright(transforms, real with { Mx = vertical[0] }, ref re);
                T.AddUpright(transforms, real with { Mx = vertical[1] }, ref im);
            }
        }

        return Sextet.Of(re) + Sextet.Of(im).TimesI();
    }

    private ElementTable? Upright(Kinds kinds) => kinds.HasFlag(Kinds.VerticalElectric) ? Table(Element.VerticalElectric) : null;

    private ElementTable Table(Element element) => tables[(int)element] ??= tableOf(element);

    private interface IDipoles
    {
        static abstract (Vector256<double> Horizontal, Vector128<double> Vertical) Moments(in Sextet moments);

        static abstract void AddUpright(Vector512<double> transforms, in Term term, ref ProbeSum sum);
    }

    private readonly struct Electric : IDipoles
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static (Vector256<double>, Vector128<double>) Moments(in Sextet moments) => (moments.Level.GetLower(), moments.Upright.GetLower());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void AddUpright(Vector512<double> transforms, in Term term, ref ProbeSum sum) => Patterns.Radial.Add(transforms, term, ref sum);
    }

    private readonly struct Magnetic : IDipoles
    {
        // The level elements take m × z.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static (Vector256<double>, Vector128<double>) Moments(in Sextet moments) =>
            (Vector256.Create(moments.Level.GetUpper().GetUpper(), -moments.Level.GetUpper().GetLower()), moments.Upright.GetUpper());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void AddUpright(Vector512<double> transforms, in Term term, ref ProbeSum sum) => Patterns.Swirl.Add(transforms, term, ref sum);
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
