using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Gds;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>The averaging function that is aimed at one point, its average, and the trade-off curve there.</summary>
internal sealed record Appraisal(double X, double Z, double[] Weights, TradeOff Average, TradeOff[] Curve);

/// <summary>All that is found for one profile at one period. <c>Internal</c> is empty unless the field was separated.</summary>
internal sealed record SetResult(ProfileSet Set, ProfileField[] Internal, CurrentImage Image, QuickDepths Depths, Appraisal[] Appraisals)
{
    /// <summary>The data that were inverted.</summary>
    public MagneticProfile Inverted => WithFields(Set.Profile, Internal);

    public static SetResult Compute(ProfileSet set, CurrentImager imager, bool separates, ResolutionRequest resolution)
    {
        ProfileField[] inner = separates ? [.. ProfileSeparation.InternalPart(set.Profile)] : [];
        var profile = WithFields(set.Profile, inner);
        var image = imager.Invert(profile);
        var averages = resolution.Points.Count > 0 ? imager.Appraise(profile, image) : null;
        var appraisals = resolution.Points.Select(point =>
        {
            var (weights, average) = averages!.Aim(point.X, point.Z, resolution.Angle);
            var curve = Array.ConvertAll(BackusGilbert.CurveAngles, angle => averages.Aim(point.X, point.Z, angle).Average);
            return new Appraisal(point.X, point.Z, weights, average, curve);
        });
        return new(set, inner, image, QuickDepths.Of(profile), [.. appraisals]);
    }

    public static SetResult Unpack(BinaryReader reader, ProfileSet set, CurrentRegion region, ResolutionRequest resolution)
    {
        var (currents, numbers) = (new Complex[region.Cells], reader.ReadAll<double>());
        foreach (var (cell, current) in reader.ReadAll<int>().Zip(reader.ReadAll<Complex>()))
        {
            currents[cell] = current;
        }

        var image = new CurrentImage(region)
        {
            Currents = ImmutableCollectionsMarshal.AsImmutableArray(currents),
            Status = (ImageStatus)numbers[0],
            Rms = numbers[1],
            LinesRms = numbers[2],
            EdgeShare = numbers[3],
            UniformBx = reader.ReadAll<Complex>()[0],
            Predicted = [.. reader.ReadAll<ProfileField>()],
            Peaks = [.. reader.ReadAll<CurrentPeak>()],
            Lines = [.. reader.ReadAll<LineCurrent>()],
        };
        return new(set, reader.ReadAll<ProfileField>(), image, new(numbers[4], numbers[5]), [.. resolution.Points.Select(point =>
            new Appraisal(point.X, point.Z, reader.ReadAll<double>(), reader.ReadAll<TradeOff>()[0], reader.ReadAll<TradeOff>()))]);
    }

    public void Pack(BinaryWriter writer)
    {
        var live = Enumerable.Range(0, Image.Currents.Length).Where(cell => Image.Currents[cell] != 0).ToArray();
        writer.WriteAll((int)Image.Status, Image.Rms, Image.LinesRms, Image.EdgeShare, Depths.HalfWidth, Depths.PeakToPeak);
        writer.WriteAll<int>(live);
        writer.WriteAll<Complex>(Array.ConvertAll(live, cell => Image.Currents[cell]));
        writer.WriteAll(Image.UniformBx);
        writer.WriteAll(Image.Predicted.AsSpan());
        writer.WriteAll(Image.Peaks.AsSpan());
        writer.WriteAll(Image.Lines.AsSpan());
        writer.WriteAll<ProfileField>(Internal);
        foreach (var appraisal in Appraisals)
        {
            writer.WriteAll<double>(appraisal.Weights);
            writer.WriteAll(appraisal.Average);
            writer.WriteAll<TradeOff>(appraisal.Curve);
        }
    }

    private static MagneticProfile WithFields(MagneticProfile profile, ProfileField[] fields) => fields.Length == 0 ? profile
        : new(profile.Stations.Zip(fields, (station, field) => station with
        {
            Bx = station.Bx is { } bx ? new(field.Bx, bx.Error) : null,
            Bz = station.Bz is { } bz ? new(field.Bz, bz.Error) : null,
        }));
}
