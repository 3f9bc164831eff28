"""Tables made up from each system's field names, with the further columns and habits of its exports."""

import pytest


def test_sap_with_groups_set_up_and_labour(read):
    found = read(
        """
        WERKS;MATNR;PLNNR;PLNAL;VORNR;STEUS;ARBPL;LTXA1;BMSCH;MEINH;VGW01;VGE01;VGW02;VGE02;VGW03;VGE03;LOSGR
        1000;000412;50000001;01;0020;PP01;DREH01;Drehen;100,000;ST;0,500;STD;250,000;MIN;90,000;MIN;60
        1000;000412;50000001;01;0010;PP01;SAEGE;Sägen;1,000;ST;0,000;;30,000;S;0,000;;60
        1000;000412;50000002;01;0010;PP01;DREH02;Drehen;1.000,000;ST;0,000;;50,000;H;0,000;;60
        """,
        time_unit="min",
    )
    assert found.routes == {"000412:50000001/01": "SAEGE DREH01", "000412:50000002/01": "DREH02"}
    assert found.all("time") == [0.5, 3, 3]


def test_sap_list_saved_with_its_ruled_lines(read):
    found = read(
        """
        12.03.2026          Dynamic List Display          1
        ---------------------------------------------------
        |Material|GrC|Op/Ac|Work ctr|Base qty|Machine time|Unit|
        |-------------------------------------------------|
        |A-100   |1  |0010 |SAW     |      10|          15|MIN |
        |A-100   |1  |0020 |MILL    |      10|           1|H   |
        ---------------------------------------------------
        """
    )
    assert (found.routes, found.all("time")) == ({"A-100:1": "SAW MILL"}, [1.5, 6])


def test_odoo_operations_with_tied_sequences(read):
    found = read(
        """
        "External ID","Operation","Bill of Material","Sequence","Work Center","Duration Computation","Manual Duration"
        "mrp.op_1","Cut","[T1] Table","100","Saw","Set duration manually","12.0"
        "mrp.op_2","Glue","[T1] Table","100","Assembly Line 1","Set duration manually","30.0"
        "mrp.op_3","Plane","[T1] Table","5","Planer","Set duration manually","6.5"
        """,
        machines="""
        Code,Work Center,Cost per hour,Time Efficiency,OEE Target
        S1,Saw,60.00,100,90
        A1,Assembly Line 1,40.00,100,90
        P1,Planer,120.00,100,90
        """,
    )
    assert found.routes == {"[T1] Table:1": "Planer Saw Assembly Line 1"}
    assert (found.all("time"), found.all("cost")) == ([6.5, 12, 30], [13, 12, 20])


def test_odoo_bills_with_their_operations_and_components_below(read):
    found = read(
        """
        Product,Reference,BoM Lines/Component,Operations/Operation,Operations/Work Center,Operations/Duration (minutes)
        Table,,Top,Cut,Saw,12:30
        ,,Leg,Glue,Bench,60:00
        ,,Screw,,,
        Stool,,Seat,Cut,Saw,04:00
        """
    )
    assert found.routes == {"Stool:1": "Saw", "Table:1": "Saw Bench"}
    assert found.all("time") == [4, 12.5, 60]


def test_erpnext_operations_with_an_hour_rate(read):
    found = read(
        """
        parent,item,idx,operation,workstation,time_in_mins,hour_rate,operating_cost,batch_size,fixed_time
        BOM-A-001,A,2,Weld,Welder,30,100,50,10,0
        BOM-A-001,A,1,Cut,Laser,6,200,20,1,0
        BOM-A-002,A,1,Cast,Foundry,12,50,10,1,0
        """
    )
    assert found.routes == {"A:BOM-A-001": "Laser Welder", "A:BOM-A-002": "Foundry"}
    assert (found.all("time"), found.all("cost")) == ([6, 3, 12], [20, 5, 10])


def test_erpnext_data_export_with_child_rows(read):
    found = read(
        """
        ID,Item,Quantity,ID (Operations),Operation (Operations),Workstation (Operations),Operation Time (Operations)
        BOM-A-001,A,2,x1,Cut,Laser,6
        ,,,x2,Weld,Welder,30
        BOM-A-002,A,1,x3,Cast,Foundry,12
        """,
        demand="Item Code,Qty\nA,500",
    )
    assert found.routes == {"A:BOM-A-001": "Laser Welder", "A:BOM-A-002": "Foundry"}
    assert (found.all("time"), found.demands) == ([3, 15, 12], {"A": 500})


BUSINESS_CENTRAL = """
    Routing No.,Version Code,Operation No.,Next Operation No.,Type,No.,Work Center No.,Description,Setup Time,Setup Time Unit of Meas. Code,Run Time,Run Time Unit of Meas. Code,Wait Time,Move Time,Lot Size
    1000,,100,,Work Center,300,300,Paint,0,MINUTES,2,MINUTES,60,5,0
    1000,,20,100,Machine Center,110,100,Assemble,1,HOURS,12,MINUTES,0,5,20
    1000,V2,10,,Work Center,200,200,Robot,30,MINUTES,0.1,HOURS,0,0,10
    """  # noqa: E501


def test_business_central_with_a_blank_version_and_steps_as_text(read):
    found = read(BUSINESS_CENTRAL)
    assert found.routes == {"1000:base": "100 300", "1000:V2": "200"}
    assert found.all("time") == [15, 2, 9]
    assert "base_quantity=Lot Size" in found.notices


def test_business_central_with_run_times_for_a_lot(read):
    found = read(
        "Routing No.,Operation No.,Work Center No.,Setup Time,Run Time,Lot Size\nA,10,Saw,30,50,10",
        columns={"base_quantity": "Lot Size"},
    )
    assert found.all("time") == [8]


def test_epicor_standards_in_every_format(read):
    found = read(
        """
        Company,PartNum,RevisionNum,AltMethod,OprSeq,OpCode,ResourceGrpID,ResourceID,EstSetHours,ProdStandard,StdFormat,StdBasis
        EPIC,DCD-1,A,,10,SAW,SAWS,,0,0.05,HP,E
        EPIC,DCD-1,A,,20,TURN,LATHES,L-02,0,400,MP,C
        EPIC,DCD-1,A,,30,MILL,MILLS,,0,12,PH,E
        EPIC,DCD-1,A,ALT1,10,STAMP,PRESS,,0,4,PM,E
        """,
        time_unit="min",
    )
    assert found.routes == {"DCD-1:base": "SAWS LATHES MILLS", "DCD-1:ALT1": "PRESS"}
    assert found.all("time") == [3, 4, 5, 0.25]


def test_epicor_fixed_hours_need_a_lot_size(read, refused):
    table = "PartOpr_PartNum,PartOpr_OprSeq,ResourceGrpId,PartOpr_ProdStandard,PartOpr_StdFormat\nA,10,OVEN,4,HR"
    assert "--lot-size" in refused(table)
    assert read(table, lot_size=50).all("time") == [0.08]


@pytest.mark.parametrize(("options", "times"), [({}, [0.25, 0.1]), ({"lot_size": 20}, [0.3, 0.1])])
def test_syteline_prefers_machine_hours_and_spreads_set_up_over_a_given_lot(read, options, times):
    found = read(
        "item\tjob\toper_num\twc\tsetup_hrs\trun_lbr_hrs\trun_mch_hrs\tmove_hrs\tqueue_hrs\n"
        "FA-1\t7\t10\tCUT\t1.00\t0.5\t0.25000000\t1\t8\nFA-1\t7\t20\tINSP\t0\t0.2\t0.10000000\t1\t8\n",
        **options,
    )
    assert (found.routes, found.all("time")) == ({"FA-1:1": "CUT INSP"}, times)
    assert ("set-up time is left out" in found.notices) == (not options)
