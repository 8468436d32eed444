using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>How much of the earth a survey sees at one frequency and resolution.</summary>
internal sealed class Domain
{
    private readonly double deepest;

    public Domain(SurveyLayout layout, double frequency, Resolution resolution)
    {
        (Layout, Resolution) = (layout, resolution);
        var earth = layout.Earth;
        Survey = (layout.Sites.Min(site => site.At.X), layout.Sites.Max(site => site.At.X));
        deepest = layout.Sites.Max(site => site.At.Z ?? double.NegativeInfinity);
        Size = SizeOf(earth.MediaAt(frequency));
        var window = EndlessReach();
        Section = new(earth, (Survey.From - window, Survey.To + window), sliver: 1e-7 * Math.Min(Size, 1e4));
        Media = Section.MediaAt(frequency);

        // Where the two sides differ, a plane wave feels the edge of the mesh as 1/distance, not as its square.
        Padding = Size * (layout.IsEndless ? 0.5 / Math.Pow(resolution.Error, 0.75) : resolution.Padding) + window;
        Sides = Mirrors() ?? (Survey.From - Padding, Survey.To + Padding);
    }

    public SurveyLayout Layout { get; }

    public Resolution Resolution { get; }

    public Section Section { get; }

    public Medium[] Media { get; }

    /// <summary>The range of x that holds the sources and receivers.</summary>
    public (double From, double To) Survey { get; }

    /// <summary>The longest length on which the readings depend.</summary>
    public double Size { get; }

    /// <summary>The distance from the survey to the edge of the mesh.</summary>
    public double Padding { get; }

    public (double From, double To) Sides { get; }

    /// <summary>The number of skin depths from the lowest part of the survey down to a place, along the most open path.</summary>
    public double Attenuation(double x, double z)
    {
        var (earth, total) = (Layout.Earth, 0.0);
        var window = Media.Skip(earth.Layers.Length + 1).Select(medium => medium.SkinDepth).DefaultIfEmpty(0).Max();
        for (var layer = 1; layer <= earth.Layers.Length; layer++)
        {
            var top = Math.Max(deepest, Section.InterfaceZ(layer - 1, x));
            var bottom = layer < earth.Layers.Length ? Math.Min(z, Section.InterfaceZ(layer, x)) : z;
            total += Math.Max(0, bottom - top) / Math.Max(window, Media[layer].SkinDepth);
        }

        return total;
    }

    /// <summary>By how much elements may be larger under that many skin depths; infinite where nothing comes back.</summary>
    public double Relaxation(double attenuation) =>
        2 * attenuation > Resolution.Decay - 2 ? double.PositiveInfinity : Math.Exp(attenuation / 5);

    private double SizeOf(Medium[] media)
    {
        var (earth, survey) = (Layout.Earth, Layout.Farthest);
        var penetration = Penetration(media);
        if (Layout.IsEndless)
        {
            var relief = earth.Relief.Cast<ReliefProfile>().Select(shape => Math.Abs(shape.HeightAt(Survey.From)));
            return relief.Append(survey).Append(Survey.To - Survey.From).Append(penetration).Append(deepest).Max();
        }

        // At a low induction number a coil's secondary field comes from as far away as a skin depth.
        var root = Math.Sqrt(Resolution.Error);
        return Layout.HasCoils
            ? Math.Max(survey, Math.Min(10 * root * penetration, survey / root))
            : survey;
    }

    /// <summary>The depth at which a plane wave has fallen by 1/e.</summary>
    private double Penetration(Medium[] media)
    {
        var (depth, left) = (0.0, 1.0);
        foreach (var (i, layer) in Layout.Earth.Layers.Index())
        {
            var part = Math.Min(layer.Thickness, left * media[i + 1].SkinDepth);
            (depth, left) = (depth + part, Math.Max(0, left - part / media[i + 1].SkinDepth));
        }

        return depth;
    }

    /// <summary>How far beyond the survey endless relief is kept. From afar it is a shift by height × slope / 2.</summary>
    private double EndlessReach()
    {
        double Reach(CosineRelief hills)
        {
            var shift = Math.PI * hills.Height * hills.Height / hills.Wavelength;
            var felt = Layout.IsEndless
                ? Math.Min(0.3 * shift / Resolution.Error, 0.1 * Math.Max(hills.Wavelength, Size) / Math.Sqrt(Resolution.Error))
                : 0.15 * Layout.Farthest / Math.Pow(Resolution.Error, 0.25);
            return Math.Max(felt, hills.Wavelength * Resolution.Digits / 2) / Resolution.Shrink;
        }

        return Layout.Earth.Relief.OfType<CosineRelief>().Select(Reach).DefaultIfEmpty(0).Max();
    }

    /// <summary>The sides of the mesh reflect a plane wave's field, so between two crests they stand for endless hills exactly.</summary>
    private (double From, double To)? Mirrors()
    {
        if (Layout.Earth is not { Blocks: [], Relief: [CosineRelief hills, ..] relief, DisplacementCurrents: false }
            || !relief.All(shape => shape is CosineRelief other && (other.X, other.Wavelength) == (hills.X, hills.Wavelength))
            || !Layout.Readings.All(reading => reading.Source is PlaneWave))
        {
            return null;
        }

        var half = hills.Wavelength / 2;
        var (first, last) = (Math.Floor((Survey.From - hills.X) / half - 0.5), Math.Ceiling((Survey.To - hills.X) / half + 0.5));
        return (hills.X + half * first, hills.X + half * last);
    }
}
