using System.Numerics;
using System.Runtime.InteropServices;

namespace EmCluster.Gds;

/// <summary>
/// Inverts profiles for the buried currents that cause them, after Stinson (1981). An imager keeps its last kernel, so use one for all
/// the periods of a profile, and one to a thread.
/// </summary>
/// <param name="options">The region and the kind of model; null for the defaults.</param>
public sealed class CurrentImager(ImagingOptions? options = null)
{
    private const double WorstRms = 2;
    private const int TipperPasses = 15;

    private readonly ImagingOptions options = options ?? new();
    private CellKernel? kernel;

    /// <summary>Builds the model, finds its peaks and refines them into line currents. Look at the result's status.</summary>
    public CurrentImage Invert(MagneticProfile profile)
    {
        var (image, data) = profile.HoldsTippers ? ModelOfTippers(profile) : Model(profile, Observations.Of(profile));
        var (peaks, edgeShare) = PeakFinder.Find(image.Region, ImmutableCollectionsMarshal.AsArray(image.Currents)!);
        var (lines, chiSquared, uniform) = LineSearch.Refine(data, image.Region, peaks);
        return image with
        {
            Peaks = [.. peaks],
            EdgeShare = edgeShare,
            Lines = [.. lines],
            LinesRms = Math.Sqrt(chiSquared / data.Count),
            UniformBx = uniform,
        };
    }

    /// <summary>What the data of an image can resolve.</summary>
    internal BackusGilbert Appraise(MagneticProfile profile, CurrentImage image)
    {
        var data = Observations.Of(profile, image.Predicted);
        return new(KernelFor(data, image.Region), data);
    }

    private static double Rms(MagneticProfile profile, ProfileField[] predicted, int count)
    {
        static double Squared(Measured? datum, Complex model) =>
            datum is null ? 0 : Math.Pow((datum.Value - model).Magnitude / datum.Error, 2);
        return Math.Sqrt(profile.Stations.Zip(predicted, (at, model) => Squared(at.Bx, model.Bx) + Squared(at.Bz, model.Bz)).Sum() / count);
    }

    private CellKernel KernelFor(Observations data, CurrentRegion region) =>
        kernel = kernel?.Serves(data.Sensing, region, options.DepthWeight) == true
            ? kernel
            : new(data.Sensing, region, options.DepthWeight);

    /// <summary>Each pass takes the total horizontal field from the one before. If that never settles, the best fit is kept.</summary>
    private (CurrentImage Image, Observations Data) ModelOfTippers(MagneticProfile profile)
    {
        var last = Model(profile, Observations.Of(profile));
        var best = last;
        for (var pass = 1; pass < TipperPasses; pass++)
        {
            var before = last.Image.Predicted;
            last = Model(profile, Observations.Of(profile, before));
            if (before.Zip(last.Image.Predicted, (a, b) => (a.Bx - b.Bx).Magnitude).Max() < 0.002)
            {
                return last;
            }

            best = last.Image.Rms < best.Image.Rms ? last : best;
        }

        return best;
    }

    private (CurrentImage Image, Observations Data) Model(MagneticProfile profile, Observations data)
    {
        var cells = KernelFor(data, options.Region ?? CurrentRegion.Around(profile));
        var (currents, status) = options.Norm == CurrentNorm.L2
            ? SmallestModel.Build(cells, data)
            : SparseModel.Build(cells, data, boxes: options.Norm == CurrentNorm.L1Boxes);
        var predicted = Array.ConvertAll(
            cells.FieldOf(currents)[..profile.Stations.Length], at => profile.HoldsTippers ? at with { Bz = at.Bz / (1 + at.Bx) } : at);
        var rms = Rms(profile, predicted, data.Count);
        var image = new CurrentImage(cells.Region)
        {
            Currents = ImmutableCollectionsMarshal.AsImmutableArray(currents),
            Predicted = [.. predicted],
            Status = rms <= WorstRms ? status : ImageStatus.Unfitted,
            Rms = rms,
        };
        return (image, data);
    }
}
