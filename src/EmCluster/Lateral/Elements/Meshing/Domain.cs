using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>How much of the earth a survey sees at some frequencies and one resolution.</summary>
internal sealed class Domain
{
    public Domain(SurveyLayout layout, double[] frequencies, Resolution resolution)
    {
        Layout = layout;
        Frequencies = frequencies;
        Resolution = resolution;
        Survey = (layout.Sites.Min(site => site.At.X), layout.Sites.Max(site => site.At.X));
        Size = SizeOf(layout.Earth.MediaAt(frequencies.Min()));
        var window = EndlessReach();

        // Far below any size that matters, and well above the rounding of map coordinates.
        var sliver = Math.Max(Math.Min(Size, 1e4) * Math.Min(1e-7, 1e-3 * resolution.Error), 1e-7);
        Section = new(layout.Earth, (Survey.From - window, Survey.To + window), sliver, layout.IsSeries);

        // Where the two sides differ, a plane wave feels the edge of the mesh as 1/distance, not as its square.
        Padding = Size * (layout.IsEndless ? 0.5 / Math.Pow(resolution.Error, 0.75) : resolution.Padding) + window;
        Sides = Mirrors() ?? (Survey.From - Padding, Survey.To + Padding);
    }

    public SurveyLayout Layout { get; }

    public double[] Frequencies { get; }

    public Resolution Resolution { get; }

    public Section Section { get; }

    /// <summary>The range of x that holds the sources and receivers.</summary>
    public (double From, double To) Survey { get; }

    /// <summary>The longest length on which the readings depend.</summary>
    public double Size { get; }

    /// <summary>The distance from the survey to the edge of the mesh.</summary>
    public double Padding { get; }

    public (double From, double To) Sides { get; }

    /// <summary>How far a range of x is from the survey's.</summary>
    public double Outside(double left, double right) => Math.Max(0, Math.Max(Survey.From - right, left - Survey.To));

    /// <summary>The medium of each region in the layers that are known exactly, whose last goes down for ever.</summary>
    public Medium[] QuietMedia(double frequency)
    {
        var layers = Layout.QuietEarth!.MediaAt(frequency);
        var regions = Section.FirstBlock + Layout.Earth.Blocks.Length;
        return [.. layers, .. Enumerable.Repeat(layers[^1], regions - layers.Length)];
    }

    /// <summary>
    /// For each reading, how many times farther its spectrum reaches than its distance suggests. That of a field which loses many e-folds
    /// in the ground is a Gaussian, as wide as the inverse of a Fresnel zone. The loss is taken without a mesh: straight through the less
    /// open of the layers at the two ends, or up through the air and down again.
    /// </summary>
    public double[] Broadenings()
    {
        // The spectrum broadens as the root of the loss, and the taper must stay clear of it by more; rounding ends it at about 30.
        const double LossPerBreadth = 8;
        const double MostLoss = 30;
        var stack = new LayerStack(Layout.Earth, Frequencies.Max());
        var media = Layout.Earth.MediaAt(Frequencies.Max());
        double ToAir(Location at) => at.Z > 0 ? stack.Between(0, at.Z.Value).Sum(slab => slab.Thickness / slab.Medium.SkinDepth) : 0;
        double Rate(Location at) => at.Z > 0 ? 1 / media[Section.LayerAt(at.X, at.Z.Value)].SkinDepth : 0;
        return
        [
            .. from entry in Layout.Readings.Index()
               let receiver = Layout.InFrame(entry.Item.Receiver.Location)
               let source = Layout.PlacesOf(entry.Item.Source).FirstOrDefault()
               let straight = Layout.Offsets[entry.Index] * Math.Max(Rate(source), Rate(receiver))
               let loss = Math.Min(ToAir(source) + ToAir(receiver), straight)
               select Layout.IsEndless ? 1 : 1 + Math.Clamp(loss - 1, 0, MostLoss) / LossPerBreadth,
        ];
    }

    private double SizeOf(Medium[] media)
    {
        var survey = Layout.Farthest;
        var penetration = Penetration(media);
        if (Layout.IsEndless)
        {
            var deepest = Layout.Sites.Max(site => site.At.Z ?? 0);
            var relief = Layout.Earth.Relief.Cast<ReliefProfile>().Select(shape => Math.Abs(shape.HeightAt(Survey.From)));
            return relief.Append(survey).Append(Survey.To - Survey.From).Append(penetration).Append(deepest).Max();
        }

        // At a low induction number a coil's secondary field comes from as far away as a skin depth.
        var root = Math.Sqrt(Resolution.Error);
        return Layout.HasCoils ? Math.Max(survey, Math.Min(10 * root * penetration, survey / root)) : survey;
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
        if (Layout.Earth is not { HasBodies: false, Relief: [CosineRelief hills, ..] relief, DisplacementCurrents: false }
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
