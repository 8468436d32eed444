namespace EmCluster.Formats;

/// <summary>
/// Makes H whole for one pass through a file. A change δD of the declination is an east field of H·δD, so a variometer's H, which
/// counts from a baseline, would shrink that field some hundredfold.
/// </summary>
internal sealed class HorizontalIntensity(string fileName, double? baseline)
{
    /// <summary>In nT. The observatories nearest to the magnetic poles have half as much again.</summary>
    private const double Least = 1000;

    private bool isChecked;

    public double Whole(double recorded)
    {
        var whole = recorded + (baseline ?? 0);
        if (!isChecked && recorded != 0 && !double.IsNaN(whole))
        {
            isChecked = true;
            if (baseline is null && whole < Least)
            {
                throw new InputException(
                    fileName,
                    $"H is {recorded} nT, so it lacks its baseline, and without that D cannot be turned into an east field",
                    "Name the file as { \"file\": …, \"baseline\": 21000 } in the job, with the nT to add to H");
            }
        }

        return whole;
    }
}
