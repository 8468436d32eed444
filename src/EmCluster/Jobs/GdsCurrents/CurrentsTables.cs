using System.Numerics;
using EmCluster.Formats;
using EmCluster.Gds;

namespace EmCluster.Jobs.GdsCurrents;

/// <summary>Streams out the tables of a <c>gds-currents</c> job. Every row starts with its profile and period.</summary>
internal sealed class CurrentsTables(IResultFiles files, bool separates, bool appraises) : IDisposable
{
    private readonly TableWriter currents = Open(files, "currents", "x,z,j_re,j_im");
    private readonly TableWriter peaks = Open(files, "peaks", "x,z,current,phase,status,northing,easting");
    private readonly TableWriter lines = Open(files, "lines", "x,z,current,phase,x_error,z_error,status,rms,northing,easting");
    private readonly TableWriter fit = Open(
        files, "fit", "status,rms,lines_rms,stations,edge_share,strike,depth_half_width,depth_peak_to_peak,uniform_re,uniform_im");

    private readonly TableWriter predicted = Open(
        files, "predicted", "station,x,bx_re,bx_im,bz_re,bz_im,bx_error,bz_error,bx_data_re,bx_data_im,bz_data_re,bz_data_im");

    private readonly TableWriter? separation =
        separates ? Open(files, "separation", "station,x,part,bx_re,bx_im,bz_re,bz_im") : null;

    private readonly TableWriter? averaging = appraises ? Open(files, "averaging", "target_x,target_z,x,z,weight") : null;
    private readonly TableWriter? tradeOff =
        appraises ? Open(files, "tradeoff", "target_x,target_z,angle,spread,j_re,j_im,j_error,peak_x,peak_z") : null;

    public void Write(SetResult result)
    {
        var (set, image, status) = (result.Set, result.Image, result.Image.Status.ToString().ToLowerInvariant());
        for (var cell = 0; cell < image.Currents.Length; cell++)
        {
            Place(Row(currents, set), image.Region.Centre(cell)).Parts(image.Currents[cell] / image.Region.CellArea).EndRow();
        }

        foreach (var peak in image.Peaks)
        {
            OnMap(Polar(Place(Row(peaks, set), (peak.X, peak.Z)), peak.Current).Text(status), set, peak.X).EndRow();
        }

        foreach (var line in image.Lines)
        {
            Polar(Place(Row(lines, set), (line.X, line.Z)), line.Current).Number(line.XError).Number(line.ZError);
            OnMap(lines.Text(status).Number(image.LinesRms), set, line.X).EndRow();
        }

        Row(fit, set).Text(status).Number(image.Rms).Number(image.LinesRms).Number(set.Profile.Stations.Length).Number(image.EdgeShare)
            .Number(set.Frame?.Strike).Number(result.Depths.HalfWidth).Number(result.Depths.PeakToPeak).Parts(image.UniformBx).EndRow();
        WriteStations(result);
        Array.ForEach(result.Appraisals, appraisal => WriteAppraisal(set, image.Region, appraisal));
    }

    public void Dispose()
    {
        using (currents)
        using (peaks)
        using (lines)
        using (fit)
        using (predicted)
        using (separation)
        using (averaging)
        {
            tradeOff?.Dispose();
        }
    }

    private static TableWriter Open(IResultFiles files, string name, string columns) =>
        new(files.Create($"{name}.csv"), ["profile", "period", .. columns.Split(',')]);

    private static TableWriter Row(TableWriter table, ProfileSet set) => table.Text(set.Name).Number(set.Period);

    private static TableWriter Place(TableWriter table, (double X, double Z) place) => table.Number(place.X).Number(place.Z);

    private static TableWriter Polar(TableWriter table, Complex current) =>
        table.Number(current.Magnitude).Number(Surveys.SoundingValue.Wrap(double.RadiansToDegrees(current.Phase)));

    private static TableWriter OnMap(TableWriter table, ProfileSet set, double x) =>
        Place(table, set.Frame?.ToMap(x) ?? (double.NaN, double.NaN));

    private static Complex ValueOf(Measured? datum) => datum?.Value ?? Complex.NaN;

    private void WriteStations(SetResult result)
    {
        var set = result.Set;
        foreach (var (station, model) in result.Inverted.Stations.Zip(result.Image.Predicted))
        {
            Row(predicted, set).Text(station.Name).Number(station.X).Parts(model.Bx).Parts(model.Bz)
                .Number(station.Bx?.Error).Number(station.Bz?.Error).Parts(ValueOf(station.Bx)).Parts(ValueOf(station.Bz)).EndRow();
        }

        foreach (var (station, inner) in set.Profile.Stations.Zip(result.Internal))
        {
            TableWriter Part(string name) => Row(separation!, set).Text(station.Name).Number(station.X).Text(name);
            Part("internal").Parts(inner.Bx).Parts(inner.Bz).EndRow();
            Part("external").Parts(ValueOf(station.Bx) - inner.Bx).Parts(ValueOf(station.Bz) - inner.Bz).EndRow();
        }
    }

    private void WriteAppraisal(ProfileSet set, CurrentRegion region, Appraisal appraisal)
    {
        TableWriter Target(TableWriter table) => Place(Row(table, set), (appraisal.X, appraisal.Z));
        foreach (var (cell, weight) in appraisal.Weights.Index())
        {
            Place(Target(averaging!), region.Centre(cell)).Number(weight).EndRow();
        }

        foreach (var point in appraisal.Curve.Append(appraisal.Average).DistinctBy(point => point.Angle).OrderBy(point => point.Angle))
        {
            Target(tradeOff!).Number(point.Angle).Number(point.Spread).Parts(point.Density).Number(point.Error)
                .Number(point.PeakX).Number(point.PeakZ).EndRow();
        }
    }
}
