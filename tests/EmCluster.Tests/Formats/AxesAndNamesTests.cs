using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class AxesAndNamesTests
{
    [Fact]
    public void Spectra_that_state_no_rotation_are_in_the_sensors_axes()
    {
        var turned = Spectra.With("CHTYPE=HX", "CHTYPE=HX AZM=30").With("CHTYPE=HY", "CHTYPE=HY AZM=120");
        var plain = Read(turned.With("ROTSPEC=10", ""));
        Assert.Equal((30, 30, 0), (plain.Stations[0].Azimuth, plain.Stations[0].Tippers[0].Azimuth, plain.Warnings.Length));
        Assert.Equal(10, One(turned).Azimuth);
        Says(Read(turned.With("ROTSPEC=10", "ROTSPEC=0")).Warnings, "If the spectra are in the sensors' axes");
        Says(Read(turned.With("ROTSPEC=10", "").With("AZM=120", "AZM=100")).Warnings, "right-angled");
    }

    [Theory]
    [InlineData("COORDINATE_SYSTEM=Geomagnetic North\nDECLINATION=15", 15, null)]
    [InlineData("COORDSYS=\"MAGNETIC\"\nDECLINATION=7:30 W", -7.5, null)]
    [InlineData("COORDINATE_SYSTEM=Geographic North\nDECLINATION=15", 0, null)]
    [InlineData("COORDSYS=GEOMAGNETIC NORTH", 0, "no declination")]
    public void Geomagnetic_axes_are_turned_by_their_declination(string keys, double azimuth, string? warning)
    {
        var data = Read(Edi.With("ELEV=250", keys));
        Assert.Equal((azimuth, azimuth), (data.Stations[0].Azimuth, data.Stations[0].Tippers[0].Azimuth));
        Assert.Equal(warning is null ? [] : [true], data.Warnings.Select(said => said.Contains(warning!, StringComparison.Ordinal)));
    }

    [Fact]
    public void A_declination_beside_a_rotation_is_added_and_doubted()
    {
        var data = Read(Edi.With("ELEV=250", "COORDSYS=Geomagnetic\nDECLINATION=15").With("  0 0 0\n>ZXYR", "  10 10 10\n>ZXYR"));
        Assert.Equal(25, data.Stations[0].Azimuth);
        Says(data.Warnings, "also a rotation");
    }

    [Theory]
    [InlineData("VALLEY/ALL", "R01", "x.edi", "R01")]
    [InlineData("abt039", "ABT112", "abt112.edi", "ABT112")]
    [InlineData("MT42", "1", "x.edi", "MT42")]
    [InlineData("CAF02", "caf002_2", "CAFE.CAF02.2010.edi", "CAF02")]
    [InlineData("et010", "et010_avg", "x.edi", "et010")]
    public void One_file_is_named_by_the_key_that_names_its_station(string data, string section, string file, string name) =>
        Assert.Equal(name, Read((file, Keyed(data, section, 47))).Stations[0].Name);

    [Theory]
    [InlineData("L1", "L1_05", "L1", "L1_06", "L1_05 L1_06")]
    [InlineData("north", "run7", "south", "run7", "north south")]
    [InlineData("VALLEY", "", "VALLEY", "", "x y")]
    public void Files_take_the_key_that_tells_them_apart(string data, string section, string data2, string section2, string names) =>
        Assert.Equal(
            names.Split(' '),
            Read(("x.edi", Keyed(data, section, 47)), ("y.edi", Keyed(data2, section2, 48))).Stations.Select(station => station.Name));

    [Fact]
    public void A_job_finds_a_source_whose_accent_its_data_store_apart()
    {
        const string Job = """
            { "kind": "invert", "data": "d.csv", "sources": [{ "name": "M\u00FChle", "type": "electric-dipole", "x": 0, "y": 0 }] }
            """;
        Assert.Empty(JobRun.Read(Job, ("d.csv", "station,x,y,azimuth,source,f,rho\na,0,4000,0,Mu\u0308hle,1,9")).Warnings);
    }

    [Fact]
    public void A_dot_below_joins_a_letter_that_has_its_circumflex() =>
        Assert.Equal("Vi\u1EC7t", EmCluster.Formats.Accents.Compose("Vi\u00EA\u0323t"));

    private static string Keyed(string data, string section, int latitude) =>
        Edi.With("A 1", data).With(">=MTSECT", $">=MTSECT\nSECTID=\"{section}\"").With("LAT=47", $"LAT={latitude}");
}
