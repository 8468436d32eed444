using System.Numerics;
using EmCluster.Formats;
using static EmCluster.Tests.Formats.Samples;

namespace EmCluster.Tests.Formats;

public class EmtfXmlTests
{
    [Fact]
    public void Elements_are_known_by_their_channels_despite_a_bare_ampersand()
    {
        var station = One(Xml);
        Assert.Equal(("X1", -123, -304.8, 20), (station.Name, station.Longitude, station.Z, station.Azimuth));
        Near(5, station.Values[0].Frequency);
        Near(100, station.Values[0].RhoA);
        Near(4, station.Values[0].RhoAError);
        Near(Phase - 180, station.Values[1].Phase);
        Assert.Equal((new Complex(0.1, 0.2), null), (station.Tippers[0].X, station.Tippers[0].Y));
    }

    [Fact]
    public void All_but_the_data_are_optional()
    {
        var station = One("<EM_TF><Data><Period value='0.2'><Z><value name='ZXY'>30 40</value></Z></Period></Data></EM_TF>");
        Assert.Equal(("file", null, null), (station.Name, station.Latitude, station.Z));
        Near(100, station.Values.Single().RhoA);
    }

    [Fact]
    public void A_site_layout_takes_the_direction_of_its_sensors()
    {
        Assert.Equal(9, One(Xml.With("orthogonal", "sitelayout")).Azimuth);
        Says(Read(Xml.With("orthogonal", "sitelayout").With("\"99\"", "\"80\"")).Warnings, "right-angled");
    }

    [Theory]
    [InlineData("[V/m]/[T]", "3e4 4e4")]
    [InlineData("[V/m]/[A/m]", "0.0376991118431 0.0502654824574")]
    public void Units_of_impedance_are_read(string unit, string value) =>
        Near(100, One(Xml.With("[mV/km]/[nT]", unit).With(">30 40<", $">{value}<")).Values[0].RhoA);

    [Fact]
    public void The_other_time_factor_is_believed_unless_the_phases_deny_it()
    {
        var marked = Xml.With("exp(+", "exp(-");
        var station = One(marked.With("-30 -40", "-30 40").With(">30 40<", ">30 -40<"));
        Assert.Equal(One(Xml).Values.AsEnumerable(), station.Values);
        Assert.Equal(new Complex(0.1, -0.2), station.Tippers[0].X);
        Near(Phase, One(marked).Values[0].Phase);
        Says(Read(marked).Warnings, "left as they are");
    }

    [Fact]
    public void No_entity_is_resolved()
    {
        using var folder = new ScratchFolder();
        var declared =
            $"<!DOCTYPE EM_TF [<!ENTITY outer SYSTEM '{new Uri(folder.Write("other.txt", "outside"))}'><!ENTITY inner 'inside'>]><EM_TF>";
        Assert.Equal("&outer;&inner;", One(Xml.With("<EM_TF>", declared).With("X1", "&outer;&inner;")).Name);
    }

    [Fact]
    public void Deep_nesting_is_refused() => Refuses("<EM_TF>" + string.Concat(Enumerable.Repeat("<a>", 100_000)), "deeper");

    [Theory]
    [InlineData("</Data>", "", "well-formed")]
    [InlineData("\"0.2\"", "\"0\"", "line 12")]
    [InlineData(">30 40<", ">30<", "imaginary")]
    [InlineData("[mV/km]/[nT]", "furlongs", "furlongs")]
    public void A_broken_file_is_refused(string right, string wrong, string words) => Refuses(Xml.With(right, wrong), words);

    [Fact]
    public void An_archived_station_equals_its_EDI_twin()
    {
        var stations = DataFiles.Read(
            Repository.Shared("field-data/emtf-xml/CAFE-MT.CAF02.2010.xml"),
            Repository.Shared("field-data/edi/cafe-mt/CAFE-MT.CAF02.2010.edi")).Stations;
        Assert.Equal([252, 252], stations.Select(station => station.Values.Length));

        // The two list their frequencies in different orders.
        var values = stations.Select(station => station.Values.OrderBy(value => value.RhoA)).ToList();
        var tippers = stations.Select(station => station.Tippers.OrderBy(tipper => tipper.Y?.Real)).ToList();
        Assert.All(values[0].Zip(values[1]), pair => Near(pair.First.RhoAError, pair.Second.RhoAError, 1e-5));
        Assert.All(tippers[0].Zip(tippers[1]), pair => Near(0, (pair.First.X - pair.Second.X)?.Magnitude, 1e-6));
    }
}
